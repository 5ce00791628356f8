source: Brooks and Chinneck (2023), Table IX
compared: false
notes:
  - The published figures are the limits of the uniform draws; ours are the extremes drawn.
figures:
  unclustered: &classes
    class 1: {datasets: 125, min n: 10, max n: 150, min m_in/n: 1, max m_in/n: 2}
    class 2: {datasets: 125, min n: 10, max n: 150, min m_in/n: 2, max m_in: 2000}
    class 3: {datasets: 125, min n: 151, max n: 350, min m_in/n: 1, max m_in/n: 2}
    class 4: {datasets: 125, min n: 151, max n: 350, min m_in/n: 2, max m_in: 2000}
    class 5: {datasets: 125, min n: 351, max n: 500, min m_in/n: 1, max m_in/n: 2}
    class 6: {datasets: 125, min n: 351, max n: 500, min m_in/n: 2, max m_in: 2000}
    class 7: {datasets: 125, min n: 501, max n: 1000, min m_in/n: 1, max m_in/n: 2}
    class 8: {datasets: 125, min n: 501, max n: 1000, min m_in/n: 2, max m_in: 2000}
  clustered: *classes
