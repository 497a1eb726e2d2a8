# stuckat patterns 1
inputs: 1 2 3 6 7
outputs: 22 23
01111 00
10000 00
01010 11
10101 11
