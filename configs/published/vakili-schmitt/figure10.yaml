source: Vakili and Schmitt, section 4
figures:
  lemons:
    FastLTS: {kept: 475, flagged: 13, nearest flagged: 2.5}
    FastS: {kept: 474, flagged: 14, nearest flagged: 2.5}
    FastRCS: {kept: 262, flagged: 226}
