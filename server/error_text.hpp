#pragma once

#include <exception>
#include <string>

namespace byway {

/// The what() of a std::exception.
inline std::string error_text(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const std::exception& thrown) {
    return thrown.what();
  }
}

}  // namespace byway
