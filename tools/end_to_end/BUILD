load("//tools/build:defs.bzl", "program_test")

[program_test(
    name = script[:-len(".py")],
    size = "medium",
    program = script,
    data = [
        "harness.py",
        "//tools:stratopt",
    ],
) for script in glob(["*_test.py"])]
