// Keeps an output from destroying an input or another output. Only a plan may be replaced, by a plan.
// Standard input, output and error count as the files to which they are redirected.
#pragma once

#include <string>

#include "cli/arguments.h"

namespace bdpo2::cli {

// Whether two paths lead to one regular file, or would once it is created.
bool same_file(const std::string& first, const std::string& second);
bool is_input_file(const std::string& output, const std::string& input);

// Whether writing `output`, a member of `arguments`, would destroy anything else that the run uses.
bool overlaps(const Arguments& arguments, const std::string& output);

// These throw Error (bad_input). The last of the files may be a plan, so it is protected once that is known.
void refuse_overlaps(const Arguments& arguments);
void protect_task_file(const Arguments& arguments, const std::string& file);

}  // namespace bdpo2::cli
