! The linear algebra alone: ADA' for two right-hand sides, by Cholesky and then by PCG.
program kernel_example
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cerne
  implicit none

  character(8), parameter :: solvers(2) = ['cholesky', 'pcg     ']
  type(cerne_options) :: options
  type(cerne_kernel) :: kernel
  real(dp) :: sides(2, 2)
  integer :: k

  options = cerne_options_new()
  do k = 1, size(solvers)
    call check(cerne_options_set(options, 'linear_solver', solvers(k)))
    kernel = cerne_kernel_new(options)

    ! A = [1 1 0; 0 1 1] and D = diag(1, 2, 3), so ADA' = [3 2; 2 5].
    call check(cerne_kernel_analyse_normal(kernel, 2, 3, CERNE_BY_COLUMN, rows=[1, 1, 2, 2], &
                                           columns=[1, 2, 4, 5], values=[1.0_dp, 1.0_dp, 1.0_dp, 1.0_dp]))
    call check(cerne_kernel_factor_normal(kernel, [1.0_dp, 2.0_dp, 3.0_dp]))
    sides = reshape([7, 12, 1, -3], [2, 2])
    call check(cerne_kernel_solve(kernel, sides))
    print '(a, 4f7.3)', solvers(k), sides

    call cerne_kernel_free(kernel)
  end do
  call cerne_options_free(options)

contains

  subroutine check(code)
    integer, intent(in) :: code
    if (code == CERNE_OK) return
    print '(2a)', 'error: ', cerne_last_error()
    error stop 2
  end subroutine
end program
