load("//tools/build:defs.bzl", "script_test")

[script_test(
    name = script[:-len(".py")],
    size = "medium",
    src = script,
    data = [
        "harness.py",
        "//tools:stratopt",
    ],
) for script in glob(["*_test.py"])]
