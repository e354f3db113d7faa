#pragma once

#include "server/pce/pce.hpp"

namespace byway::pce {

/// From the JSON of api/openapi/pcep.json's FeedbackReport. Throws InputError.
PostedReport read_posted_report(std::string_view text, const Ted& ted, const LspPlan& lsp);

}  // namespace byway::pce
