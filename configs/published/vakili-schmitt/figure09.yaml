source: Vakili and Schmitt, section 4
figures:
  slump:
    FastLTS: {kept: 44, flagged: 15, known outliers kept: 21, nearest flagged: 2.9}
    FastS: {kept: 54, flagged: 5, known outliers kept: 21, nearest flagged: 2.9}
    FastRCS: {kept: 35, flagged: 24, known outliers kept: 0, nearest flagged: 32}
