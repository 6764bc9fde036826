#include "stratopt/reports/page.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace stratopt {
namespace {

constexpr char kStyle[] = R"(
body{font:15px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:1400px;margin:0 auto;padding:8px 16px 40px}
h1{font-size:1.5em}h2{font-size:1.2em;margin-top:1.8em}p{max-width:48em}
h1,h2,p,pre{overflow-wrap:anywhere}
.lead{font-size:1.15em;border-left:4px solid #0072B2;padding-left:12px}
pre{white-space:pre-wrap;background:#f4f4f4;padding:8px}
.table{overflow-x:auto;margin:1em 0}
table{border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:4px 10px;text-align:left;border-bottom:1px solid #ddd;white-space:nowrap}
th{border-bottom:2px solid #555;white-space:normal;vertical-align:bottom}
tr>:first-child{position:sticky;left:0;background:#fff;white-space:normal;overflow-wrap:anywhere;min-width:9em;max-width:22em}
.plots{display:grid;gap:16px;align-items:start;grid-template-columns:repeat(auto-fill,minmax(min(100%,380px),1fr))}
svg{width:100%;max-width:600px}
@media(max-width:600px){table{font-size:13px}th,td{padding:4px 6px}td{white-space:normal}tr>:first-child{min-width:5em}}
)";

}  // namespace

void Page::AddHeading(absl::string_view text) {
  absl::StrAppend(&body_, "<h2>", EscapeMarkup(text), "</h2>\n");
  absl::StrAppend(&markdown_, "## ", text, "\n\n");
}

void Page::AddParagraph(absl::string_view text) {
  absl::StrAppend(&body_, "<p>", EscapeMarkup(text), "</p>\n");
  absl::StrAppend(&markdown_, text, "\n\n");
}

void Page::AddLead(absl::string_view text) {
  absl::StrAppend(&body_, "<p class=\"lead\">", EscapeMarkup(text), "</p>\n");
  absl::StrAppend(&markdown_, text, "\n\n");
}

void Page::AddCode(absl::string_view text) {
  absl::StrAppend(&body_, "<pre>", EscapeMarkup(text), "</pre>\n");
  absl::StrAppend(&markdown_, "```\n", text, "\n```\n\n");
}

void Page::AddTable(const TextTable& table) {
  std::vector<size_t> widths(table[0].size(), 3);
  for (const auto& row : table) {
    for (size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], row[i].size());
    }
  }
  body_ += "<div class=\"table\"><table>\n";
  for (const auto& row : table) {
    const bool is_header = &row == table.data();
    std::string rule;
    body_ += "<tr>";
    for (size_t i = 0; i < row.size(); ++i) {
      absl::StrAppend(&body_, is_header ? "<th>" : "<td>", EscapeMarkup(row[i]),
                      is_header ? "</th>" : "</td>");
      absl::StrAppendFormat(&markdown_, "| %-*s ", widths[i], row[i]);
      absl::StrAppend(&rule, "| ", std::string(widths[i], '-'), " ");
    }
    body_ += "</tr>\n";
    markdown_ += is_header ? "|\n" + rule + "|\n" : "|\n";
  }
  body_ += "</table></div>\n";
  markdown_ += "\n";
}

void Page::AddPlots(const std::vector<Plot>& plots) {
  body_ += "<div class=\"plots\">\n";
  for (const Plot& plot : plots) body_ += ToSvg(plot);
  body_ += "</div>\n";
  plots_.insert(plots_.end(), plots.begin(), plots.end());
}

std::string Page::Html() const {
  return absl::StrCat(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" "
      "content=\"width=device-width,initial-scale=1\">\n<title>",
      EscapeMarkup(title_), "</title><style>", kStyle,
      "</style></head><body>\n<h1>", EscapeMarkup(title_), "</h1>\n", body_,
      "</body></html>\n");
}

std::string Brief(double value) {
  if (std::isnan(value)) return "-";
  return std::abs(value) >= 100 && std::abs(value) < 1e7
             ? absl::StrFormat("%.0f", value)
             : absl::StrFormat("%.3g", value);
}

std::string Brief(const Band& band) {
  if (std::isnan(band.low) || band.low == band.high) return Brief(band.value);
  return absl::StrCat(Brief(band.value), " (", Brief(band.low), " to ",
                      Brief(band.high), ")");
}

}  // namespace stratopt
