load("//tools/build:defs.bzl", "stratopt_test")

genrule(
    name = "snippets",
    testonly = True,
    srcs = [
        "blocks.py",
        "gather_snippets.py",
        "//:manual",
    ],
    outs = ["snippets_test.cc"],
    cmd = "PYTHONDONTWRITEBYTECODE=1 $(location gather_snippets.py) $(locations //:manual) > $@",
)

stratopt_test(
    name = "snippets_test",
    deps = [
        "//models:spim",
        "//models:trust_region_step",
        "//problems:built_in",
        "//problems/simulator",
        "//sampling:copula",
        "//sampling:cor_cfd",
        "//sampling:distributions",
        "//sampling:nested_grid",
        "//sampling:pca_map",
        "//solvers:ask_tell",
        "//solvers:minimize",
        "//solvers/auto",
        "//verification:order_check",
    ],
)
