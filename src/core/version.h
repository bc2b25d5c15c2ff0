#pragma once

namespace dormouse {

const char* version();
/// Names the git commit that was built, with `-dirty` for uncommitted changes. Outside git it is
/// "unknown".
const char* commit();

}  // namespace dormouse
