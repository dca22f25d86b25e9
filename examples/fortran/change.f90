! Changes one model step by step and solves it again: a quadratic objective, a warm start, and the
! proofs of an infeasible and of an unbounded model.
program change
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cerne
  implicit none

  real(dp), parameter :: none = CERNE_INFINITY, ones(2) = 1
  type(cerne_model) :: model
  type(cerne_solution) :: solution
  real(dp) :: x(2), ray(2)

  ! minimize x^2 + y^2 - 2x - 4y with x + y <= 2
  model = cerne_model_new()
  solution = cerne_solution_new()
  call check(cerne_model_add_columns(model, [-2.0_dp, -4.0_dp], 0*ones, none*ones))
  call check(cerne_model_add_rows(model, [-none], [2.0_dp], CERNE_TRIPLETS, [1, 1], [1, 2], ones))
  call check(cerne_model_set_quadratic(model, CERNE_TRIPLETS, [1, 2], [1, 2], 2*ones))
  call check(cerne_solve(model, solution=solution))
  call check(cerne_solution_get_x(solution, x))
  print '(a, 2f6.3)', 'quadratic', x

  ! A small change starts from the last answer.
  call check(cerne_model_set_row_bounds(model, 1, [-none], [2.2_dp]))
  call check(cerne_solve_from(model, solution=solution))
  call check(cerne_solution_get_x(solution, x))
  print '(a, 2f6.3)', 'warm start', x

  ! The new row x + y >= 3 contradicts the first. The ray weighs the rows to show it.
  call check(cerne_model_add_rows(model, [3.0_dp], [none], CERNE_TRIPLETS, [1, 1], [1, 2], ones))
  call check(cerne_solve_from(model, solution=solution))
  call check(cerne_solution_get_dual_ray(solution, ray))
  print '(a, 2f5.1)', 'dual ray', ray

  ! Without the first row, and without the curvature in y, nothing stops y.
  call check(cerne_model_set_row_bounds(model, 1, [-none], [none]))
  call check(cerne_model_set_quadratic(model, CERNE_TRIPLETS, [1], [1], [2.0_dp]))
  call check(cerne_solve(model, solution=solution))
  call check(cerne_solution_get_primal_ray(solution, ray))
  print '(a, 2f5.1)', 'primal ray', ray

  call cerne_solution_free(solution)
  call cerne_model_free(model)

contains

  subroutine check(code)
    integer, intent(in) :: code
    if (code == CERNE_OK) return
    print '(2a)', 'error: ', cerne_last_error()
    error stop 2
  end subroutine
end program
