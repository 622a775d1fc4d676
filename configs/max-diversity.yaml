# Our methods beside the best published totals of the Maximum Diversity Problem, which fixes the
# size. Palubeckis's instances are rebuilt with no download. For MDPLIB's, name its files:
#   mmdp experiment max-diversity --instances "mdplib/*.txt"
#
# max-diversity-totals.csv has the best total that we found in print for each instance, whatever
# method and time it took: from MDPLIB (Martí, Gallego and Duarte, 2010), from Zhou, Hao and Duval
# (2017), and from Le and Koch (github.com/LeThiThanhTu/FCBQP_parallel). `mmdp info` gives the
# source of each.
name: max-diversity
instances: [palubeckis]
size: stated
repetitions: 3
seed: 1
time_limit: {500: 1s, 3000: 10s, 5000: 60s}
methods:
  - published: max-diversity-totals.csv
  - method: tabu
    label: Tabu search
  - method: memetic
    label: Memetic
