load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

# stratopt has a models/box.h too. Its headers are all under stratopt/, so the
# two never meet.
cc_library(
    name = "box",
    hdrs = ["models/box.h"],
)

cc_test(
    name = "stratify",
    srcs = ["stratify.cc"],
    deps = ["@stratopt//sampling:nested_grid"],
)

cc_test(
    name = "differentiate",
    srcs = ["differentiate.cc"],
    deps = ["@stratopt//sampling:cor_cfd"],
)

cc_test(
    name = "minimize",
    srcs = ["minimize.cc"],
    deps = [
        ":box",
        "@stratopt//solvers:minimize",
    ],
)

cc_test(
    name = "interpolate",
    srcs = ["interpolate.cc"],
    deps = [
        "@stratopt//models:neighborhood",
        "@stratopt//models:spim",
        "@stratopt//models:trust_region_step",
    ],
)

cc_test(
    name = "interpolate_diagonal",
    srcs = ["interpolate_diagonal.cc"],
    deps = [
        "@stratopt//models:dq_spim",
        "@stratopt//models:neighborhood",
        "@stratopt//models:trust_region_step",
    ],
)

cc_test(
    name = "test_problem",
    srcs = ["test_problem.cc"],
    deps = [
        "@stratopt//problems:built_in",
        "@stratopt//problems:problem",
        "@stratopt//problems:scenario",
        "@stratopt//sampling:stream",
    ],
)

cc_test(
    name = "simulate",
    srcs = ["simulate.cc"],
    deps = [
        "@stratopt//problems:scenario",
        "@stratopt//problems/simulator",
    ],
)
