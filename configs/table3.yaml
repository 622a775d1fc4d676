# Table 3 of Gortázar et al.: GVNS with different values of k_max.
name: table3
instances: [paper-preliminary]
repetitions: 10
seed: 1
methods:
  - method: grasp-pr
    label: GRASP-PR (re-implemented)
  - method: gvns
    label: GVNS
    order: exch-rem-ins
    k_max: [10, 20, 40, 50]

published:
  source: >-
    Table 3 of Gortázar et al., on 12 original instances,
    in Java on an Intel i7
  rows:
    - {method: Martí and Sandoya, dev: 0.78, best: 2, score: 25, cpu: 382.88}
    - {method: GVNS k_max=10, dev: 1.57, best: 2, score: 31, cpu: 4.06}
    - {method: GVNS k_max=20, dev: 1.10, best: 2, score: 25, cpu: 2.13}
    - {method: GVNS k_max=40, dev: 0.38, best: 6, score: 8, cpu: 48.56}
    - {method: GVNS k_max=50, dev: 0.03, best: 10, score: 2, cpu: 80.40}
