/// The whole public API. docs/library.md shows how to use it.
#pragma once

#include "bdpo2/changes.h"
#include "bdpo2/error.h"
#include "bdpo2/optimise.h"
#include "bdpo2/options.h"
#include "bdpo2/partial_order.h"
#include "bdpo2/task.h"
#include "bdpo2/version.h"
