# The folders free/ and sized/ were written from these configs by the second release. Never
# regenerate them: they stand for the folders that users already have.
instances: six.txt
repetitions: 2
time_limit: 5
methods:
  - {method: bvns, k_max: 3}
  - first:search
  - command: ["{python}", last.py, "{n}", "{min_size}"]
  - published: values.csv
