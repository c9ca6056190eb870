"""A periodic orbit and its pairs, by whichever route suits their size."""
