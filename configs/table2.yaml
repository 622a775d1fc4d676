# Table 2 of Gortázar et al.: VND with different orders of neighbourhoods.
name: table2
instances: [paper-preliminary]
repetitions: 10
seed: 1
methods:
  - method: grasp-pr
    label: GRASP-PR (re-implemented)
  - method: vnd
    label: VND {order}
    order:
      - ins-exch-rem
      - ins-rem-exch
      - exch-ins-rem
      - exch-rem-ins
      - rem-ins-exch
      - rem-exch-ins
      - ins-rem

published:
  source: >-
    Table 2 of Gortázar et al., on 12 original instances,
    in Java on an Intel i7
  rows:
    - {method: Martí and Sandoya, dev: 0.17, best: 9, score: 14, cpu: 382.88}
    - {method: VND ins-exch-rem, dev: 1.68, best: 1, score: 45, cpu: 2.93}
    - {method: VND ins-rem-exch, dev: 1.90, best: 1, score: 49, cpu: 0.26}
    - {method: VND exch-ins-rem, dev: 1.30, best: 1, score: 35, cpu: 0.84}
    - {method: VND exch-rem-ins, dev: 1.18, best: 1, score: 28, cpu: 0.83}
    - {method: VND rem-ins-exch, dev: 1.40, best: 1, score: 33, cpu: 0.25}
    - {method: VND rem-exch-ins, dev: 1.19, best: 1, score: 27, cpu: 0.62}
    - {method: VND ins-rem, dev: 1.97, best: 0, score: 55, cpu: 0.04}
