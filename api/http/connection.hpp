#pragma once

#include <semaphore>

#include "api/http/dispatcher.hpp"
#include "api/http/transport.hpp"

namespace byway::api {

/// How many bodies above the ordinary limit are held in memory at once.
inline constexpr std::ptrdiff_t kConcurrentUploads = 2;
using UploadSlots = std::counting_semaphore<kConcurrentUploads>;

struct Client {
  Transport& transport;
  std::string address;
  /// It is one too many, and is only told so.
  bool turned_away = false;
};

/// Speaks HTTP/1.1, and WebSocket after an upgrade, until the connection ends. Throws ConnectionLost.
void serve_connection(const Client& client, const Dispatcher& dispatcher, UploadSlots& uploads);

}  // namespace byway::api
