"""Settings, presets, deployments and the files that hold them."""
