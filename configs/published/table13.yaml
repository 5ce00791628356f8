source: Brooks and Chinneck (2023), Table XIII
notes:
  - The published counts are of 1,000 datasets.
figures:
  clustered:
    datasets: {"0": 162, "1": 349, "2": 221, "3": 118, "4": 77, "5": 38, "6": 25, "7": 5, "8": 5}
