all:
  n: 12
chapters:
  01_rings:
    degrees: [2]
