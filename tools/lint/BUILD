# clang_tidy.bzl is applied by --config=tidy; `run` calls every linter.
