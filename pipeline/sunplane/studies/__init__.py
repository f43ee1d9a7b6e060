"""Questions asked before an array is chosen, answered with the pipeline's own physics."""
