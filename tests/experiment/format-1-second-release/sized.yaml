instances:
  - {path: six.txt, size: 3, exclude: 4}
  - {path: points.csv, features: euclidean, size: 3}
methods:
  - tabu
  - first:search
