// Parsing these would take much of each file's compile time.
#include <Eigen/Core>
#include <algorithm>
#include <chrono>
#include <functional>
#include <string>
#include <thread>
#include <vector>
