# The memetic method on Lai and Hao's 40 large instances: 70 minutes of one core.
name: records
instances: [lai-hao]
repetitions: 1
seed: 1
time_limit: {3000: 30s, 5000: 180s}
methods:
  - method: memetic
