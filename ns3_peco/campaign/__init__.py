"""Many runs: planning, storing and executing them."""
