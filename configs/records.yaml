# The memetic method on Lai and Hao's 40 large instances: 45 minutes of one core.
name: records
instances: [lai-hao]
seed: 1
time_limit: {3000: 15s, 5000: 2m}
methods:
  - method: memetic
