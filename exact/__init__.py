"""The number field, matrices, words, pruning and bisections. No floating-point decision."""
