load("@python_headers//:tag.bzl", "WHEEL_TAG")
load("//tools/build:defs.bzl", "program_alias", "program_test")

exports_files(
    ["packaging/backend.py"],
    visibility = ["//tools:__pkg__"],
)

SOURCES = [
    "_stratopt_command.py",
    "stratopt/py.typed",
] + glob([
    "stratopt/*.py",
    "stratopt/*.pyi",
])

genrule(
    name = "wheel",
    srcs = SOURCES + [
        "packaging/backend.py",
        "packaging/make_wheel.py",
        "//:pyproject.toml",
        "//python/core:_core.so",
        "//tools:dist",
    ],
    outs = ["stratopt-0.2.0-{}.whl".format(WHEEL_TAG)],
    cmd = " ".join([
        "PYTHONDONTWRITEBYTECODE=1 $(location packaging/make_wheel.py)",
        "$@ $(location //:pyproject.toml)",
        "$(location //tools:dist) $(location //python/core:_core.so)",
    ] + ["$(location {})".format(source) for source in SOURCES]),
)

[program_test(
    name = topic + "_test",
    size = "medium",
    data = [
        "tests/installed.py",
        ":wheel",
        "//:MODULE.bazel",
        "//:pyproject.toml",
        "//solvers:released_journals",
    ],
    program = "tests/{}_test.py".format(topic),
) for topic in [
    "choices",
    "goals",
    "honesty",
    "journal",
    "labels",
    "limits",
    "minimize",
    "packaging",
    "problem",
    "recovery",
    "sampling",
    "sharing",
    "workers",
]]

program_alias(
    name = "binding_benchmark",
    data = [
        "tests/installed.py",
        ":wheel",
    ],
    program = "tests/binding_benchmark.py",
)
