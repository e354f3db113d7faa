#pragma once

#include "api/service.hpp"

namespace byway::api {

/// Before the service starts: adds a lab of its network, and the routes that break and mend things there.
/// PCEP must listen on loopback.
void add_demo(Service& service);

}  // namespace byway::api
