// The installed library from C++: prints the objective of the model in argv[1].
#include <cerne.h>
#include <cstdio>
#include <memory>

int main(int, char **argv) {
    std::unique_ptr<cerne_model, decltype(&cerne_model_free)> model(cerne_model_new(), cerne_model_free);
    std::unique_ptr<cerne_solution, decltype(&cerne_solution_free)> solution(cerne_solution_new(), cerne_solution_free);
    double objective;
    if (cerne_model_read(model.get(), argv[1]) || cerne_solve(model.get(), nullptr, solution.get()) ||
        cerne_solution_get_objective(solution.get(), &objective)) {
        return 1;
    }
    std::printf("objective %.8g\n", objective);
}
