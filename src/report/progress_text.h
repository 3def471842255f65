// What a run says to people, and to Downward Lab, as plain text.
#pragma once

#include <cstddef>
#include <string>

#include "report/run_record.h"

namespace bdpo2::report {

struct EndingWords {
  const char* key;     // For programs.
  const char* phrase;  // For people.
};

EndingWords words_for_ending(const RunRecord& record);
std::string format_seconds(double seconds);
std::string format_bytes(std::size_t bytes);
std::string finder_of(const Milestone& milestone);

std::string table_heading(const RunRecord& record);  // With no line end.
// `skipped` plans came between the previous row and this one.
std::string table_row(const RunRecord& record, const Milestone& milestone, std::size_t skipped);
// At most `width` characters, all ASCII, and no line end.
std::string live_line(const RunRecord& record, std::size_t width);

// The record must hold a plan.
std::string summary_headline(const RunRecord& record);
std::string summary_details(const RunRecord& record);
std::string contribution_tables(const Statistics& statistics);

std::string lab_plan_lines(const Solution& solution);
std::string lab_closing_lines(const RunRecord& record);

}  // namespace bdpo2::report
