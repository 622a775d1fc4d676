import sys

n, size = map(int, sys.argv[1:])
print("solution:", *range(n - size + 1, n + 1))
