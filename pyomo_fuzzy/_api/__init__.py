"""The entry points, and the steps from a model to its ends that they share."""
