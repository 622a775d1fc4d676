# A second, longer run that stops at the published value. `make records` gives it the instances
# that records.yaml missed.
name: records-longer
instances: [lai-hao]
seed: 2
time_limit: 20m
stop_at_best_known: true
methods:
  - method: memetic
