# Table 1 of Gortázar et al.: BVNS with different values of k_max.
name: table1
instances: [paper-preliminary]
repetitions: 10
seed: 1
methods:
  - method: grasp-pr
    label: GRASP-PR (re-implemented)
  - method: bvns
    label: BVNS
    k_max: [5, 10, 20, 50]

published:
  source: >-
    Table 1 of Gortázar et al., on 12 original instances,
    in Java on an Intel i7
  rows:
    - {method: Martí and Sandoya, dev: 0.95, best: 2, score: 19, cpu: 382.88}
    - {method: BVNS k_max=5, dev: 2.00, best: 0, score: 36, cpu: 2.31}
    - {method: BVNS k_max=10, dev: 1.55, best: 1, score: 28, cpu: 6.09}
    - {method: BVNS k_max=20, dev: 1.26, best: 2, score: 16, cpu: 15.73}
    - {method: BVNS k_max=50, dev: 0.04, best: 10, score: 2, cpu: 139.19}
