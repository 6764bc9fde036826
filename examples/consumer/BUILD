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
