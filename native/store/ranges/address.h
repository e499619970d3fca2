// IP addresses. There is one line for both families, on which IPv4 is the block ::ffff:0:0/96.
#pragma once

#include <optional>

#include "io/bytes.h"

namespace lookaside {

struct Address {
  uint64_t high = 0;
  uint64_t low = 0;
};

struct AddressBlock {
  Address first;
  Address last;
};

// Reads IPv4 or IPv6 text, or an integer, which below 2^32 is IPv4.
std::optional<Address> readAddress(Bytes text);
// Reads an address as logs and databases also write it: `1.2.3.4:80`, `[::1]`, `[::1]:443` or `1.2.3.4/32`.
std::optional<Address> readHost(Bytes text);
// Reads an integer as IPv6, however small.
std::optional<Address> readAddressNumber(Bytes text);
// Reads an address or a CIDR block. Bits beyond a block's length are ignored.
std::optional<AddressBlock> readBlock(Bytes text);

// Appends the address's place. See places.h.
void appendAddress(std::string& out, Address address);
// Nothing for the last of all.
std::optional<Address> nextAddress(Address address);

}  // namespace lookaside
