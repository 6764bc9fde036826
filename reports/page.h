#ifndef STRATOPT_REPORTS_PAGE_H_
#define STRATOPT_REPORTS_PAGE_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "stratopt/reports/plot.h"

namespace stratopt {

// Rows of cells; the first row is the header.
using TextTable = std::vector<std::vector<std::string>>;

// A document that can be written as one self-contained HTML page or, without
// its plots, as Markdown. Everything given to it is text, never markup.
class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  void AddHeading(absl::string_view text);
  void AddParagraph(absl::string_view text);
  // A paragraph that stands out.
  void AddLead(absl::string_view text);
  void AddCode(absl::string_view text);
  void AddTable(const TextTable& table);
  void AddPlots(const std::vector<Plot>& plots);

  std::string Html() const;
  const std::string& markdown() const { return markdown_; }
  const std::vector<Plot>& plots() const { return plots_; }

 private:
  std::string title_;
  std::string body_;
  std::string markdown_;
  std::vector<Plot> plots_;
};

// Three significant digits, or "inf", or "-" for NaN.
std::string Brief(double value);
// As "0.5 (0.4 to 0.7)".
std::string Brief(const Band& band);

}  // namespace stratopt

#endif  // STRATOPT_REPORTS_PAGE_H_
