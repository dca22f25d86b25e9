! The module from OpenMP threads, and from inside a callback. It is built with -fopenmp and without.
module nested
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cerne
  implicit none

  integer :: inner_solves = 0

contains

  ! Minimizes x from 2 to 3.
  recursive logical function solves(options)
    type(cerne_options), intent(in), optional :: options
    type(cerne_model) :: model
    type(cerne_solution) :: solution
    real(dp) :: x(1)
    integer :: code
    x = 0
    model = cerne_model_new()
    solution = cerne_solution_new()
    code = cerne_model_add_columns(model, [1.0_dp], [2.0_dp], [3.0_dp])
    if (code == CERNE_OK) code = cerne_solve(model, options, solution)
    if (code == CERNE_OK) code = cerne_solution_get_x(solution, x)
    solves = abs(x(1) - 2) < 1e-7_dp
    call cerne_solution_free(solution)
    call cerne_model_free(model)
  end function

  subroutine solve_again(line)
    character(*), intent(in) :: line
    if (len(line) == 0) return
    if (solves()) inner_solves = inner_solves + 1
  end subroutine

  ! Each thread has strings of its own length.
  recursive integer function wrong_strings(thread) result(wrong)
    integer, intent(in) :: thread
    type(cerne_model) :: model
    character(:), allocatable :: name, message
    integer :: k, code
    wrong = 0
    model = cerne_model_new()
    code = cerne_model_add_columns(model, [1.0_dp], [2.0_dp], [3.0_dp])
    code = cerne_model_set_column_name(model, 1, repeat('n', 30*thread))
    do k = 1, 200000
      code = cerne_model_get_column_name(model, 1, name)
      code = cerne_reject_argument(repeat('m', 20*thread + mod(k, 3)))
      message = cerne_last_error()
      if (len(name) /= 30*thread .or. len(message) /= 20*thread + mod(k, 3)) wrong = wrong + 1
    end do
    call cerne_model_free(model)
  end function
end module

program threads
  use nested
  implicit none
  type(cerne_options) :: options
  integer :: thread, wrong

  wrong = 0
  !$omp parallel do num_threads(2) reduction(+:wrong)
  do thread = 1, 2
    wrong = wrong + wrong_strings(thread)
  end do
  if (wrong > 0) error stop 'a thread got a string of another length'

  options = cerne_options_new()
  if (cerne_options_set_log_callback(options, solve_again) /= CERNE_OK) error stop 'no callback'
  if (.not. solves(options)) error stop 'the outer solve failed'
  if (inner_solves == 0) error stop 'the solve in the callback failed'
  call cerne_options_free(options)
end program
