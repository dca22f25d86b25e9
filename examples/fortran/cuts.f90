! Cutting planes: maximize x + 2y + 2z in the unit ball, which an LP knows only by its tangent planes.
! Each round cuts off the last answer, and deletes the old cuts that no longer touch.
program cuts
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cerne
  implicit none

  real(dp), parameter :: ones(3) = 1
  type(cerne_model) :: model
  type(cerne_solution) :: solution
  real(dp) :: x(3), objective
  real(dp), allocatable :: activities(:)
  integer :: status, rows, i

  model = cerne_model_new()
  solution = cerne_solution_new()
  call check(cerne_model_add_columns(model, [1.0_dp, 2.0_dp, 2.0_dp], -ones, ones))
  call check(cerne_model_set_sense(model, CERNE_MAXIMIZE))
  do
    ! The first start is empty, and so cold.
    call check(cerne_solve_from(model, solution=solution))
    call check(cerne_solution_get_status(solution, status))
    if (status /= CERNE_STATUS_OPTIMAL) error stop 1
    call check(cerne_solution_get_x(solution, x))
    if (norm2(x) < 1 + 1e-6_dp) exit

    ! The solution loses the same rows, and stays a start.
    call check(cerne_solution_get_size(solution, rows))
    allocate (activities(rows))
    call check(cerne_solution_get_row_activities(solution, activities))
    call check(cerne_model_delete_rows(model, pack([(i, i=1, rows)], activities < 0.9_dp), start=solution))
    deallocate (activities)
    call check(cerne_model_add_rows(model, [-CERNE_INFINITY], [1.0_dp], CERNE_BY_ROW, [1, 4], [1, 2, 3], x/norm2(x)))
  end do

  call check(cerne_solution_get_objective(solution, objective))
  print '(a, f6.3, a, 3f5.2)', 'objective', objective, ' at', x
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
