#pragma once

namespace dormouse {

const char* version();
/// The git commit that was built, with `-dirty` for uncommitted changes; "unknown" outside git.
const char* commit();

}  // namespace dormouse
