"""The paper's experiments, and its results beside ours."""
