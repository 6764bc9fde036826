#include "stratopt/tools/cli/shared_flags.h"

#include "stratopt/base/command_line.h"
#include "stratopt/solvers/names.h"
#include "stratopt/solvers/options.h"

namespace stratopt {

void AddFormatFlag(Format* format, OptionTable& flags) {
  flags.Add("format", format,
            {{"text", Format::kText}, {"json", Format::kJson}},
            "what to print on stdout");
}

void RunFlags::AddTo(OptionTable& flags, const std::string& automatic_sampler,
                     const std::string& journal_help) {
  flags.Add("seed", &seed, Range::AtLeast(0),
            "the same seed gives the same result");
  flags.Add("threads", &threads, Range::Closed(1, kMaxThreads),
            "calls to make at once, each with its own copy of a simulator; it "
            "does not change the result");
  flags.Add({"workers", "the same as --threads", flags.Find("threads")->set,
             [] { return ""; }});
  flags.Add("journal", &journal, journal_help);
  flags.Add("retry-failed", &retry_failed,
            "make the journal's failed calls again, instead of replaying them");
  flags.Add("sampler", &sampler, internal::SamplerChoices(),
            "how to draw the inputs; auto is " + automatic_sampler);
  AddSettingsFlag(&settings, flags);
  AddFormatFlag(&format, flags);
}

absl::Status RunFlags::Check() const {
  return retry_failed && journal.empty()
             ? absl::InvalidArgumentError("--retry-failed needs --journal")
             : absl::OkStatus();
}

}  // namespace stratopt
