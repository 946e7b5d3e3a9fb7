// What the compiled peers share: reading the workload and timing the trees.
#pragma once

#include <chrono>
#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

struct Workload {
    std::size_t vertices = 0;
    std::vector<std::pair<std::size_t, std::size_t>> ends;
    std::vector<double> weights;
    bool weighted = false;

    // A Matrix Market file with no comments, as trees.py writes it.
    explicit Workload(const char *path) {
        std::ifstream file(path);
        std::string banner;
        std::size_t edges = 0, u = 0, v = 0;
        double weight = 0;
        std::getline(file, banner);
        file >> vertices >> vertices >> edges;
        while (file >> u >> v >> weight) {
            ends.emplace_back(u - 1, v - 1);
            weights.push_back(weight);
            weighted |= weight != 1;
        }
        if (edges == 0 || ends.size() != edges) throw std::runtime_error("cannot read the workload");
    }
};

class Stopwatch {
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

public:
    double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); }
};

// Prints the seconds to build the graph, and the mean seconds for a tree.
template <class Draw> void report(double building, double budget, Draw draw) {
    Stopwatch watch;
    long trees = 0;
    do {
        draw();
        ++trees;
    } while (trees < 2 || watch.seconds() < budget);
    std::printf("%g %g\n", building, watch.seconds() / trees);
}
