# Table 4 of Gortázar et al.: the best variant of each method, on all 40 instances.
name: table4
instances: [paper-final]
repetitions: 10
seed: 1
methods:
  - method: grasp-pr
    label: GRASP-PR (re-implemented)
  - method: bvns
    label: BVNS
    k_max: 50
  - method: gvns
    label: GVNS
    order: exch-rem-ins
    k_max: 50
  - method: vnd
    label: VND
    order: exch-rem-ins

published:
  source: >-
    Table 4 of Gortázar et al., on 40 original instances,
    in Java on an Intel i7
  rows:
    - {method: Martí and Sandoya, dev: 0.89, best: 6, score: 53, cpu: 373.59}
    - {method: BVNS, dev: 0.05, best: 31, score: 10, cpu: 44.36}
    - {method: GVNS, dev: 1.56, best: 3, score: 72, cpu: 225.22}
    - {method: VND, dev: 2.99, best: 1, score: 103, cpu: 2.04}
