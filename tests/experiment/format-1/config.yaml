# results/ and table.csv were written from this config in format version 1. Never regenerate them:
# they stand for the folders that users already have.
name: format-1
instances: [six.txt, standin-I1_150]
repetitions: 2
methods:
  - method: fixed:first
    size: [2, 3]
    time_limit: 10
published:
  source: an example
  rows:
    - {method: theirs, dev: 1.5, best: 1, score: 2, cpu: 3}
