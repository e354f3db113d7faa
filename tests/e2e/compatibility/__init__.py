"""Takes a build through all that it offers, for test_compatibility.py and tools/compare-builds.

`tour` runs a program and keeps its outputs. `commands`, `sessions` and `settings` say what to run, and `interface`
reduces the outputs to names and types. The folder 0.1.0 holds that release's interface, and files as it writes them.
"""
