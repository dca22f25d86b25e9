! Builds a model, solves it to a vertex and prints the answer.
!
!   maximize 3x + 2y  with  x + y <= 4,  x + 3y <= 9,  0 <= x <= 3,  y >= 0
program solve
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cerne
  implicit none

  type(cerne_model) :: model
  type(cerne_options) :: options
  type(cerne_solution) :: solution
  real(dp) :: objective, x(2)
  integer :: status, basis(2)

  model = cerne_model_new()
  call check(cerne_model_add_columns(model, costs=[3.0_dp, 2.0_dp], lower=[0.0_dp, 0.0_dp], &
                                     upper=[3.0_dp, CERNE_INFINITY]))
  call check(cerne_model_add_rows(model, lower=-[CERNE_INFINITY, CERNE_INFINITY], upper=[4.0_dp, 9.0_dp], &
                                  layout=CERNE_TRIPLETS, rows=[1, 1, 2, 2], columns=[1, 2, 1, 2], &
                                  values=[1.0_dp, 1.0_dp, 1.0_dp, 3.0_dp]))
  call check(cerne_model_set_sense(model, CERNE_MAXIMIZE))

  options = cerne_options_new()
  call check(cerne_options_set(options, 'crossover', 'on'))

  solution = cerne_solution_new()
  call check(cerne_solve(model, options, solution))
  call check(cerne_solution_get_status(solution, status))
  call check(cerne_solution_get_objective(solution, objective))
  call check(cerne_solution_get_x(solution, x))
  call check(cerne_solution_get_column_basis(solution, basis))
  print '(2a)', 'status ', cerne_status_name(status)
  print '(a, f0.3)', 'objective ', objective
  print '(a, 2f6.3, a, 2l2)', 'x', x, ', basic', basis == CERNE_BASIS_BASIC

  call cerne_solution_free(solution)
  call cerne_options_free(options)
  call cerne_model_free(model)

contains

  subroutine check(code)
    integer, intent(in) :: code
    if (code == CERNE_OK) return
    print '(2a)', 'error: ', cerne_last_error()
    error stop 2
  end subroutine
end program
