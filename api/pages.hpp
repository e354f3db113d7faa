#pragma once

#include <span>

#include "api/router.hpp"
#include "topology/base/embedded_file.hpp"

namespace byway::api {

/// Serves each file as /NAME, and index.html also as /, without a token. Their content security policy
/// allows scripts, styles, fonts and connections from this server only, and nothing inline.
void serve_pages(Router& router, std::span<const EmbeddedFile> files);

}  // namespace byway::api
