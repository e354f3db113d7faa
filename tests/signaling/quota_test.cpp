#include "signaling/quota.hpp"

#include <catch2/catch.hpp>

namespace byway::test {

TEST_CASE("one peer may take half of a quota, and gives it back with its state") {
  Quota quota(100);
  const IpAddress first = IpAddress::v4(1);
  Claim claim;
  CHECK_FALSE(claim.resize(quota, first, 51));
  CHECK(claim.resize(quota, first, 50));
  CHECK(claim.resize(quota, first, 50));
  CHECK_FALSE(quota.has_room(first, 1));
  {
    Claim other(quota, IpAddress::v4(2), 40);
    const Claim moved = std::move(other);
    CHECK_FALSE(quota.has_room(IpAddress::v4(3), 11));
    CHECK(claim.resize(quota, first, 10));
    CHECK(quota.used() == 50);
  }
  CHECK(quota.used() == 10);
  claim = {};
  CHECK(quota.used() == 0);
}

}  // namespace byway::test
