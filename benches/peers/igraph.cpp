// igraph's sampler, which takes no weights. Usage: igraph WORKLOAD SECONDS
#include <igraph/igraph.h>

#include "timing.hpp"

int main(int, char **arguments) {
    const Workload workload(arguments[1]);
    if (workload.weighted) return 0;
    igraph_vector_int_t ends, tree;
    igraph_vector_int_init(&ends, 0);
    igraph_vector_int_init(&tree, 0);
    for (const auto &[u, v] : workload.ends) {
        igraph_vector_int_push_back(&ends, u);
        igraph_vector_int_push_back(&ends, v);
    }
    Stopwatch watch;
    igraph_t graph;
    igraph_create(&graph, &ends, workload.vertices, IGRAPH_UNDIRECTED);
    report(watch.seconds(), std::stod(arguments[2]), [&] { igraph_random_spanning_tree(&graph, &tree, 0); });
}
