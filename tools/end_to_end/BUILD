load("//tools/build:defs.bzl", "program_test")

TESTS = {
    "choices": [],
    "command": [],
    "compare": [],
    "decisions": ["testdata/version-2.journal"],
    "dist": ["//tools:dist"],
    "files": [],
    "goals": [],
    "honesty": [],
    "inputs": [],
    "journal": ["testdata/version-1.journal"],
    "limits": [],
    "mpi": ["//tools:stratopt_mpi"],
    "releases": ["//solvers:released_journals"],
    "simulator": [],
    "wrappers": [],
}

[program_test(
    name = topic + "_test",
    size = "medium",
    data = data + [
        "harness.py",
        "//tools:stratopt",
    ],
    program = topic + "_test.py",
) for topic, data in TESTS.items()]
