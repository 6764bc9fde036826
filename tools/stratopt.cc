#include "stratopt/tools/cli/run.h"

int main(int argc, char** argv) {
  return stratopt::RunCommandLine({argv + 1, argv + argc});
}
