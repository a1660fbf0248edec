# Builds the test program. tools/test-cpp.sh runs this from the package's root,
# and sets EIGEN to Eigen's folder and OUT to that of the objects.

# The kernels are always compiled as R compiles them. Optimising the rest takes
# longer than it saves.
CORE_FLAGS = -O0
KERNEL_CXX = $(CXX)
KERNEL_OUT = $(OUT)
PROGRAM = $(KERNEL_OUT)/run-tests$(SUFFIX)

FLAGS = -std=c++17 -pthread -Isrc -isystem $(EIGEN) -DEIGEN_DONT_PARALLELIZE \
  -D_GLIBCXX_ASSERTIONS -Wall -Wextra -Wpedantic -Werror -MMD -MP
CORE = $(patsubst %.cpp,$(OUT)/%.o,$(wildcard src/core/*.cpp tests/cpp/*.cpp))
KERNELS = $(patsubst %.cpp,$(KERNEL_OUT)/%.o,$(wildcard src/kernels/*.cpp))
HEADER = $(OUT)/precompiled.h

$(PROGRAM): $(CORE) $(KERNELS)
	$(CXX) -pthread $(LDFLAGS) $^ -o $@

$(HEADER).gch: tests/cpp/precompiled.h tests/cpp/Makefile
	mkdir -p $(@D)
	cp $< $(HEADER)
	$(CXX) $(FLAGS) $(CORE_FLAGS) -x c++-header $< -o $@

$(CORE): $(OUT)/%.o: %.cpp $(HEADER).gch
	mkdir -p $(@D)
	$(CXX) $(FLAGS) $(CORE_FLAGS) -include $(HEADER) -c $< -o $@

$(KERNELS): $(KERNEL_OUT)/%.o: %.cpp tests/cpp/Makefile
	mkdir -p $(@D)
	$(KERNEL_CXX) $(FLAGS) -O2 -c $< -o $@

-include $(CORE:.o=.d) $(KERNELS:.o=.d)
