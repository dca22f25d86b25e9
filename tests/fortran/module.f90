! What the Fortran module adds to the C interface: indices from 1, array sizes, strings, callbacks.
module helpers
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use cerne
  implicit none

  integer :: failures = 0, lines = 0

  ! Gaussian elimination on a dense copy.
  type, extends(cerne_factorization) :: dense
    integer, allocatable :: starts(:), rows(:)
    real(dp), allocatable :: a(:, :)
  contains
    procedure :: analyse, factor, solve
  end type

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(4a)', 'failed: ', what, '; last error: ', cerne_last_error()
    failures = failures + 1
  end subroutine

  subroutine ok(code)
    integer, intent(in) :: code
    call expect(code == CERNE_OK, 'a call')
  end subroutine

  subroutine bad(code, words)
    integer, intent(in) :: code
    character(*), intent(in) :: words
    call expect(code == CERNE_ERROR_ARGUMENT, words)
    call expect(index(cerne_last_error(), words) > 0, words)
  end subroutine

  subroutine count_line(line)
    character(*), intent(in) :: line
    if (index(line, 'Status') == 1) lines = lines + 1
  end subroutine

  logical function stop_at_two(progress)
    type(cerne_progress), intent(in) :: progress
    real(dp) :: iteration
    call ok(cerne_progress_get_number(progress, 'iteration', iteration))
    stop_at_two = iteration > 1.5
  end function

  integer function analyse(self, positive, starts, rows)
    class(dense), intent(inout) :: self
    integer, intent(in) :: positive, starts(:), rows(:)
    self%starts = starts
    self%rows = rows
    analyse = merge(0, 1, positive == size(starts) - 1 .and. starts(1) == 1 .and. rows(1) == 1)
  end function

  integer function factor(self, values)
    class(dense), intent(inout) :: self
    real(dp), intent(in) :: values(:)
    integer :: j, p, n
    n = size(self%starts) - 1
    self%a = reshape([(0.0_dp, j=1, n*n)], [n, n])
    do j = 1, n
      do p = self%starts(j), self%starts(j + 1) - 1
        self%a(self%rows(p), j) = values(p)
        self%a(j, self%rows(p)) = values(p)
      end do
    end do
    factor = 0
  end function

  integer function solve(self, vector)
    class(dense), intent(inout) :: self
    real(dp), intent(inout) :: vector(:)
    real(dp) :: a(size(vector), size(vector) + 1)
    integer :: i, k
    a = reshape([self%a, vector], shape(a))
    do k = 1, size(vector)
      a(k, :) = a(k, :)/a(k, k)
      do i = 1, size(vector)
        if (i /= k) a(i, :) = a(i, :) - a(i, k)*a(k, :)
      end do
    end do
    vector = a(:, size(a, 2))
    solve = 0
  end function
end module

program test_module
  use helpers
  implicit none

  type(cerne_model) :: model, copy, never_made
  type(cerne_options) :: options
  type(cerne_solution) :: solution
  type(cerne_kernel) :: kernel
  type(cerne_hull) :: hull
  type(dense), target :: mine
  character(:), allocatable :: text
  character(80) :: padded = 'examples/models/sawmill.mps'
  real(dp) :: number, table(2, 4), side(2)
  integer :: status, rows, columns, order(2)

  model = cerne_model_new()
  options = cerne_options_new()
  solution = cerne_solution_new()
  call ok(cerne_model_read(model, padded))
  call ok(cerne_model_get_size(model, rows, columns))
  call ok(cerne_model_get_column_name(model, 1, text))
  call expect(rows == 5 .and. columns == 4 .and. text == 'BEAMS', 'the first column is number 1')

  call bad(cerne_model_set_costs(model, 0, [1.0_dp]), 'column 0 is out of range')
  call bad(cerne_model_set_costs(never_made, 1, [1.0_dp]), 'NULL')
  call bad(cerne_model_set_row_bounds(model, 1, [1.0_dp], [1.0_dp, 2.0_dp]), 'lower has size 1')
  call bad(cerne_model_set_matrix(model, CERNE_BY_COLUMN, [1], [1, 2], [1.0_dp]), 'needs 1 and 5')
  call bad(cerne_model_add_rows(model, [1.0_dp], [1.0_dp], layout=CERNE_BY_ROW), 'a matrix needs')

  call ok(cerne_options_set_number(options, 'threads', 1))
  call ok(cerne_options_set_number(options, 'tolerance', 1e-9_dp))
  call ok(cerne_options_get(options, 'tolerance', text))
  call expect(text == '1e-9', 'the tolerance')
  call ok(cerne_options_set_log_callback(options, count_line))
  call ok(cerne_options_set_progress_callback(options, stop_at_two))
  call ok(cerne_solve(model, options, solution))
  call ok(cerne_solution_get_status(solution, status))
  call expect(status == CERNE_STATUS_INTERRUPTED .and. lines == 1, 'the callbacks')

  call ok(cerne_options_set_progress_callback(options))
  call ok(cerne_options_set_factorization(options, mine))
  call ok(cerne_solve(model, options, solution))
  call ok(cerne_solution_get_text(solution, 'violated_row', text))
  call ok(cerne_solution_get_text(solution, 'linear_solver', text))
  call ok(cerne_solution_get_objective(solution, number))
  table = 0
  call ok(cerne_solution_get_x(solution, table(2, :)))
  call expect(text == 'custom' .and. abs(number - dot_product(table(2, :), [90, 150, 310, 20])) < 1e-6, 'a strided array')

  copy = cerne_model_new()
  call ok(cerne_model_copy(copy, model))
  call ok(cerne_model_find_column(copy, 'BEAMS   ', status))
  call ok(cerne_model_delete_columns(copy, [status], start=solution))
  call ok(cerne_model_delete_rows(copy, [5, 1, 2]))
  call ok(cerne_model_set_coefficient(copy, 1, 3, 7.0_dp))
  call ok(cerne_model_set_coefficient(copy, 2, 3, 8.0_dp))
  call bad(cerne_model_get_column(copy, 3, order, side(:1)), 'rows has size 2')
  call ok(cerne_model_get_column(copy, 3, order, side))
  call expect(all(order == [1, 2]) .and. all(abs(side - [7, 8]) < 1e-12), 'a column')
  call ok(cerne_model_get_costs_from(copy, 2, side))
  call expect(all(abs(side - [310, 20]) < 1e-12), 'some costs')
  call bad(cerne_solve_from(copy, solution=solution), 'length 5')
  call ok(cerne_solve(copy, solution=solution))
  call ok(cerne_solution_get_size(solution, columns=columns))
  call ok(cerne_options_describe('presolve', 'default', text))
  call expect(columns == 3 .and. text == 'on' .and. CERNE_VERSION_MAJOR == 1, 'the smaller model')
  call cerne_model_free(copy)

  kernel = cerne_kernel_new()
  side = [4, 5]
  call ok(cerne_kernel_set_ordering(kernel, [2, 1]))
  call ok(cerne_kernel_analyse_symmetric(kernel, 2, CERNE_BY_COLUMN, [1, 2, 2], [1, 3, 4]))
  call ok(cerne_kernel_factor_symmetric(kernel, 2, CERNE_BY_COLUMN, [1, 2, 2], [1, 3, 4], [2.0_dp, 1.0_dp, 2.0_dp]))
  call ok(cerne_kernel_solve(kernel, side))
  call ok(cerne_kernel_get_ordering(kernel, order))
  call expect(all(abs(side - [1, 2]) < 1e-12) .and. all(order == [2, 1]), 'the kernel')

  hull = cerne_hull_new()
  call ok(cerne_hull_set_columns(hull, 1, 2, CERNE_TRIPLETS, [1, 1], [1, 2], [3.0_dp, -1.0_dp]))
  call ok(cerne_hull_solve(hull))
  call ok(cerne_hull_get_weights(hull, side))
  call expect(all(abs(side - [0.25, 0.75]) < 1e-9), 'the hull')

  call ok(cerne_model_set_network(model, [2.0_dp, -2.0_dp], [1, 1], [2, 2], [0.0_dp, 0.0_dp], [1.0_dp, 5.0_dp], [1.0_dp, 3.0_dp]))
  call ok(cerne_solve(model, solution=solution))
  call ok(cerne_solution_get_objective(solution, number))
  call expect(abs(number - 4) < tiny(number), 'the flow')

  call ok(cerne_options_set(options, 'method', 'simplex'))
  call ok(cerne_options_set(options, 'ranging', 'on'))
  call ok(cerne_solve(model, options, solution))
  block
    real(dp) :: most(2)
    integer :: status, in_columns(2)
    call ok(cerne_solution_get_cost_ranges(solution, side, most))
    call expect(abs(most(1) - 3) + abs(side(2) - 1) < 1e-12, 'the ranges')
    call ok(cerne_model_set_network(model, [7.0_dp, -7.0_dp], [1, 1], [2, 2], [0.0_dp, 0.0_dp], &
                                    [1.0_dp, 5.0_dp], [1.0_dp, 3.0_dp]))
    call ok(cerne_find_conflict(model, status=status, row_bounds=order, column_bounds=in_columns))
    call expect(status == CERNE_STATUS_INFEASIBLE .and. all(in_columns == CERNE_CONFLICT_UPPER), 'the conflict')
  end block

  ! The arcs carry at most 1 and 5 of the 7 units. The second is the cheaper one to widen.
  block
    type(cerne_tableau) :: tableau
    type(cerne_solution) :: start
    real(dp) :: alpha(2), beta(2)
    integer :: status
    call ok(cerne_model_relax(model, status=status, total=number, row_weights=[CERNE_INFINITY, CERNE_INFINITY], &
                              lower_weights=[1.0_dp, 1.0_dp], upper_weights=[3.0_dp, 2.0_dp]))
    call expect(status == CERNE_STATUS_OPTIMAL .and. abs(number - 2) < 1e-12, 'the relaxation')
    call ok(cerne_model_set_column_bounds_at(model, CERNE_UPPER, [2], [9.0_dp]))
    call ok(cerne_model_set_costs_at(model, [2], [4.0_dp]))
    start = cerne_solution_new()
    tableau = cerne_tableau_new()
    call ok(cerne_solution_set_basis(solution, [CERNE_BASIS_UPPER, CERNE_BASIS_BASIC], [CERNE_BASIS_LOWER, CERNE_BASIS_BASIC]))
    call ok(cerne_solution_copy(start, solution))
    call ok(cerne_tableau_factor(tableau, model, start))
    call ok(cerne_tableau_get_basic(tableau, order))
    call ok(cerne_tableau_get_row(tableau, 1, alpha, beta))
    call expect(all(order == [2, 4]) .and. all(abs(alpha - 1) < 1e-12), 'the tableau')
    call ok(cerne_options_set_number(options, 'cutoff', 24))
    call ok(cerne_solve_from(model, options, start, solution))
    call ok(cerne_solution_get_status(solution, status))
    call expect(status == CERNE_STATUS_CUTOFF, 'the cutoff')
    call cerne_tableau_free(tableau)
    call cerne_solution_free(start)
  end block

  call cerne_hull_free(hull)
  call cerne_kernel_free(kernel)
  call cerne_solution_free(solution)
  call cerne_options_free(options)
  call cerne_model_free(model)
  deallocate (text)
  if (failures > 0) error stop 1
end program
