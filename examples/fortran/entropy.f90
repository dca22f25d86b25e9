! The die of greatest entropy whose mean is 4.5.
!
!   maximize sum t  with  sum p = 1,  sum k p(k) = 4.5,  t(k) <= -p(k) log p(k)
!
! The last inequality says that (1, p(k), t(k)) is in the exponential cone.
program entropy
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cerne
  implicit none

  integer, parameter :: n = 6
  type(cerne_model) :: model
  type(cerne_options) :: options
  type(cerne_solution) :: solution
  real(dp) :: objective, x(2*n)
  integer :: k

  ! The columns are p and then t.
  model = cerne_model_new()
  call check(cerne_model_add_columns(model, costs=[(0.0_dp, k = 1, n), (1.0_dp, k = 1, n)], &
                                     lower=[(-CERNE_INFINITY, k = 1, 2*n)], upper=[(CERNE_INFINITY, k = 1, 2*n)]))
  call check(cerne_model_set_sense(model, CERNE_MAXIMIZE))
  call check(cerne_model_add_rows(model, lower=[1.0_dp, 4.5_dp], upper=[1.0_dp, 4.5_dp], layout=CERNE_TRIPLETS, &
                                  rows=[(1, 2, k = 1, n)], columns=[(k, k, k = 1, n)], &
                                  values=[(1.0_dp, real(k, dp), k = 1, n)]))
  call check(cerne_model_add_cones(model, CERNE_CONE_EXPONENTIAL, 0.0_dp, 3, &
                                   constants=[(1.0_dp, 0.0_dp, 0.0_dp, k = 1, n)], layout=CERNE_BY_ROW, &
                                   rows=[(2*k - 1, 2*k - 1, 2*k, k = 1, n), 2*n + 1], &
                                   columns=[(k, n + k, k = 1, n)], &
                                   values=[(1.0_dp, k = 1, 2*n)]))

  options = cerne_options_new()
  solution = cerne_solution_new()
  call check(cerne_solve(model, options, solution))
  call check(cerne_solution_get_objective(solution, objective))
  call check(cerne_solution_get_x(solution, x))
  print '(a, f6.4, a, 6f6.3)', 'entropy ', objective, ' with', x(:n)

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
