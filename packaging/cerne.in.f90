! Cerne for Fortran 2008: the whole of cerne.h, whose comments describe each call.
!
! Compile this file with your program, and link with -lcerne. Against the C interface:
!   - indices and starts count from 1;
!   - arrays carry their own lengths, so the count arguments are gone;
!   - strings are ordinary ones, with trailing blanks ignored;
!   - an argument that may be NULL in C is optional.
! Integers are of the default kind, which must have 32 bits. Licence: MIT OR Apache-2.0.
!
! `make generate` writes cerne.f90 from cerne.h and packaging/cerne.in.f90; edit those.
module cerne
  use, intrinsic :: iso_c_binding
  implicit none
  private

!@constants

  type, public :: cerne_model
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public :: cerne_options
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callbacks), pointer :: callbacks => null()
  end type

  type, public :: cerne_solution
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public :: cerne_tableau
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public :: cerne_kernel
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public :: cerne_hull
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public :: cerne_progress
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  ! Extend this type to run your own factorization inside Cerne. Each binding returns 0 on success.
  type, abstract, public :: cerne_factorization
  contains
    procedure(analyse_binding), deferred :: analyse
    procedure(factor_binding), deferred :: factor
    procedure(solve_binding), deferred :: solve
  end type

  abstract interface
    subroutine cerne_log_callback(line)
      character(*), intent(in) :: line
    end subroutine

    ! Returning true stops the solve.
    logical function cerne_progress_callback(progress)
      import
      type(cerne_progress), intent(in) :: progress
    end function

    ! The lower triangle by column, counted from 1. The matrix has size(starts) - 1 columns.
    integer function analyse_binding(self, positive, starts, rows)
      import
      class(cerne_factorization), intent(inout) :: self
      integer, intent(in) :: positive, starts(:), rows(:)
    end function

    integer function factor_binding(self, values)
      import
      class(cerne_factorization), intent(inout) :: self
      real(c_double), intent(in) :: values(:)
    end function

    integer function solve_binding(self, vector)
      import
      class(cerne_factorization), intent(inout) :: self
      real(c_double), intent(inout) :: vector(:)
    end function
  end interface

  ! What C hands back to the relays below as its `data`.
  type :: callbacks
    procedure(cerne_log_callback), pointer, nopass :: log => null()
    procedure(cerne_progress_callback), pointer, nopass :: progress => null()
    class(cerne_factorization), pointer :: factorization => null()
  end type

  interface cerne_options_set_number
    module procedure cerne_options_set_real, cerne_options_set_integer
  end interface

  ! These take one right-hand side, or a matrix with one in each column.
  interface cerne_kernel_solve
    module procedure cerne_kernel_solve_one, cerne_kernel_solve_many
  end interface
  interface cerne_kernel_solve_inexact
    module procedure cerne_kernel_solve_inexact_one, cerne_kernel_solve_inexact_many
  end interface
  interface cerne_kernel_solve_sparse_part
    module procedure cerne_kernel_solve_sparse_part_one, cerne_kernel_solve_sparse_part_many
  end interface

  public :: cerne_log_callback, cerne_progress_callback
!@public

  interface
    pure integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
!@interfaces
  end interface

contains

  ! Every procedure is recursive, as threads and callbacks may enter it twice. No function's result has a deferred
  ! length, which gfortran would keep in a static variable of the caller.

  pure recursive integer function text_length(address)
    type(c_ptr), intent(in) :: address
    text_length = 0
    if (c_associated(address)) text_length = int(c_strlen(address))
  end function

  recursive function fortran_text(address) result(text)
    type(c_ptr), intent(in) :: address
    character(text_length(address)) :: text
    character(kind=c_char), pointer :: letters(:)
    if (len(text) == 0) return
    call c_f_pointer(address, letters, [len(text)])
    text = transfer(letters, text)
  end function

  ! ---- The library ----

  recursive function cerne_version() result(text)
    character(text_length(c_version())) :: text
    text = fortran_text(c_version())
  end function

  ! The message of this thread's last failed call.
  recursive function cerne_last_error() result(text)
    character(text_length(c_last_error())) :: text
    text = fortran_text(c_last_error())
  end function

  recursive function cerne_status_name(status) result(text)
    integer, intent(in) :: status
    character(text_length(c_status_name(status))) :: text
    text = fortran_text(c_status_name(status))
  end function

  ! ---- Models ----

  ! A model with no rows and no columns.
  recursive type(cerne_model) function cerne_model_new() result(model)
    model%handle = c_model_new()
    if (c_model_set_index_base(model%handle, 1) /= CERNE_OK) call cerne_model_free(model)
  end function

  ! Without the last four arguments, the new columns are empty.
  recursive integer function cerne_model_add_columns(model, costs, lower, upper, layout, rows, columns, &
      values) result(code)
    type(cerne_model), intent(inout) :: model
    real(c_double), intent(in) :: costs(:), lower(:), upper(:)
    integer, intent(in), optional :: layout, rows(:), columns(:)
    real(c_double), intent(in), optional :: values(:)
    integer :: height
    code = same_size('costs', size(costs), [size(lower), size(upper)])
    if (code == CERNE_OK) code = cerne_model_get_size(model, rows=height)
    if (code == CERNE_OK) code = all_or_none([present(layout), present(rows), present(columns), &
        present(values)])
    if (code /= CERNE_OK) return
    if (present(layout)) then
      code = matrix_sizes(height, size(costs), layout, size(rows), size(columns), size(values))
      if (code == CERNE_OK) code = c_model_add_columns(model%handle, size(costs), costs, lower, upper, &
          layout, size(values), rows, columns, values)
    else
      code = c_model_add_columns(model%handle, size(costs), costs, lower, upper, CERNE_TRIPLETS, 0, [0], &
          [0], [0.0_c_double])
    end if
  end function

  ! Without the last four arguments, the new rows are empty.
  recursive integer function cerne_model_add_rows(model, lower, upper, layout, rows, columns, values) result(code)
    type(cerne_model), intent(inout) :: model
    real(c_double), intent(in) :: lower(:), upper(:)
    integer, intent(in), optional :: layout, rows(:), columns(:)
    real(c_double), intent(in), optional :: values(:)
    integer :: width
    code = same_size('lower', size(lower), [size(upper)])
    if (code == CERNE_OK) code = cerne_model_get_size(model, columns=width)
    if (code == CERNE_OK) code = all_or_none([present(layout), present(rows), present(columns), &
        present(values)])
    if (code /= CERNE_OK) return
    if (present(layout)) then
      code = matrix_sizes(size(lower), width, layout, size(rows), size(columns), size(values))
      if (code == CERNE_OK) code = c_model_add_rows(model%handle, size(lower), lower, upper, layout, &
          size(values), rows, columns, values)
    else
      code = c_model_add_rows(model%handle, size(lower), lower, upper, CERNE_TRIPLETS, 0, [0], [0], &
          [0.0_c_double])
    end if
  end function

  recursive integer function cerne_model_set_matrix(model, layout, rows, columns, values) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: layout, rows(:), columns(:)
    real(c_double), intent(in) :: values(:)
    integer :: height, width
    code = cerne_model_get_size(model, height, width)
    if (code == CERNE_OK) code = matrix_sizes(height, width, layout, size(rows), size(columns), size(values))
    if (code == CERNE_OK) code = c_model_set_matrix(model%handle, layout, size(values), rows, columns, values)
  end function

  recursive integer function cerne_model_set_quadratic(model, layout, rows, columns, values) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: layout, rows(:), columns(:)
    real(c_double), intent(in) :: values(:)
    integer :: width
    code = cerne_model_get_size(model, columns=width)
    if (code == CERNE_OK) code = matrix_sizes(width, width, layout, size(rows), size(columns), size(values))
    if (code == CERNE_OK) code = c_model_set_quadratic(model%handle, layout, size(values), rows, columns, &
        values)
  end function

  recursive integer function cerne_model_add_cones(model, cone, alpha, dimension, constants, layout, rows, &
      columns, values) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: cone, dimension, layout, rows(:), columns(:)
    real(c_double), intent(in) :: alpha, constants(:), values(:)
    integer :: width
    code = cerne_model_get_size(model, columns=width)
    if (code == CERNE_OK) code = matrix_sizes(size(constants), width, layout, size(rows), size(columns), &
        size(values))
    if (code == CERNE_OK) code = c_model_add_cones(model%handle, cone, alpha, dimension, size(constants), &
        constants, layout, size(values), rows, columns, values)
  end function

  recursive integer function cerne_model_set_row_quadratic(model, row, layout, rows, columns, values) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: row, layout, rows(:), columns(:)
    real(c_double), intent(in) :: values(:)
    integer :: width
    code = cerne_model_get_size(model, columns=width)
    if (code == CERNE_OK) code = matrix_sizes(width, width, layout, size(rows), size(columns), size(values))
    if (code == CERNE_OK) code = c_model_set_row_quadratic(model%handle, row, layout, size(values), rows, &
        columns, values)
  end function

  recursive integer function cerne_model_get_size(model, rows, columns, entries, quadratic_entries) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(out), optional :: rows, columns, entries, quadratic_entries
    integer :: sizes(4)
    sizes = 0
    code = c_model_get_size(model%handle, sizes(1), sizes(2), sizes(3), sizes(4))
    if (present(rows)) rows = sizes(1)
    if (present(columns)) columns = sizes(2)
    if (present(entries)) entries = sizes(3)
    if (present(quadratic_entries)) quadratic_entries = sizes(4)
  end function

  ! ---- Options and callbacks ----

  ! The default settings. A kernel made from options with callbacks must be freed before them.
  recursive type(cerne_options) function cerne_options_new() result(options)
    options%handle = c_options_new()
    allocate (options%callbacks)
  end function

  recursive subroutine cerne_options_free(options)
    type(cerne_options), intent(inout) :: options
    call c_options_free(options%handle)
    options%handle = c_null_ptr
    if (associated(options%callbacks)) deallocate (options%callbacks)
  end subroutine

  recursive integer function cerne_options_set_real(options, name, value) result(code)
    type(cerne_options), intent(inout) :: options
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    code = c_options_set_number(options%handle, c_text(name), value)
  end function

  recursive integer function cerne_options_set_integer(options, name, value) result(code)
    type(cerne_options), intent(inout) :: options
    character(*), intent(in) :: name
    integer, intent(in) :: value
    code = c_options_set_number(options%handle, c_text(name), real(value, c_double))
  end function

  recursive integer function cerne_options_read(options, path, sense, warnings) result(code)
    type(cerne_options), intent(inout) :: options
    character(*), intent(in) :: path
    integer, intent(out), optional :: sense
    character(:), allocatable, intent(out), optional :: warnings
    integer :: asked
    type(c_ptr) :: text
    asked = 0
    text = c_null_ptr
    code = c_options_read(options%handle, c_text(path), asked, text)
    if (present(sense)) sense = asked
    if (present(warnings)) warnings = fortran_text(text)
  end function

  ! Leaving the callback out removes it.
  recursive integer function cerne_options_set_log_callback(options, callback) result(code)
    type(cerne_options), intent(inout) :: options
    procedure(cerne_log_callback), optional :: callback
    if (present(callback) .and. associated(options%callbacks)) then
      options%callbacks%log => callback
      code = c_options_set_log_callback(options%handle, c_funloc(relay_log), c_loc(options%callbacks))
    else
      code = c_options_set_log_callback(options%handle, c_null_funptr, c_null_ptr)
    end if
  end function

  ! Leaving the callback out removes it.
  recursive integer function cerne_options_set_progress_callback(options, callback) result(code)
    type(cerne_options), intent(inout) :: options
    procedure(cerne_progress_callback), optional :: callback
    if (present(callback) .and. associated(options%callbacks)) then
      options%callbacks%progress => callback
      code = c_options_set_progress_callback(options%handle, c_funloc(relay_progress), &
          c_loc(options%callbacks))
    else
      code = c_options_set_progress_callback(options%handle, c_null_funptr, c_null_ptr)
    end if
  end function

  ! The flag must be a TARGET that outlives the options. Leaving it out removes it.
  recursive integer function cerne_options_set_interrupt_flag(options, flag) result(code)
    type(cerne_options), intent(inout) :: options
    integer(c_int32_t), volatile, target, optional :: flag
    type(c_ptr) :: address
    address = c_null_ptr
    if (present(flag)) address = c_loc(flag)
    code = c_options_set_interrupt_flag(options%handle, address)
  end function

  ! The factorization must be a TARGET that outlives the options. Leaving it out removes it.
  recursive integer function cerne_options_set_factorization(options, factorization) result(code)
    type(cerne_options), intent(inout) :: options
    class(cerne_factorization), intent(inout), target, optional :: factorization
    if (present(factorization) .and. associated(options%callbacks)) then
      options%callbacks%factorization => factorization
      code = c_options_set_factorization(options%handle, c_funloc(relay_analyse), c_funloc(relay_factor), &
          c_funloc(relay_solve), c_loc(options%callbacks))
    else
      code = c_options_set_factorization(options%handle, c_null_funptr, c_null_funptr, c_null_funptr, &
          c_null_ptr)
    end if
  end function

  ! ---- Solves and solutions ----

  ! An empty solution.
  recursive type(cerne_solution) function cerne_solution_new() result(solution)
    solution%handle = c_solution_new()
  end function

  recursive type(cerne_tableau) function cerne_tableau_new() result(tableau)
    tableau%handle = c_tableau_new()
  end function

  ! Without `start`, it starts from the point that `solution` holds.
  recursive integer function cerne_solve_from(model, options, start, solution) result(code)
    type(cerne_model), intent(in) :: model
    type(cerne_options), intent(in), optional :: options
    type(cerne_solution), intent(in), optional :: start
    type(cerne_solution), intent(inout) :: solution
    type(c_ptr) :: from
    from = solution%handle
    if (present(start)) from = start%handle
    code = c_solve_from(model%handle, options_or_null(options), from, solution%handle)
  end function

  recursive integer function cerne_solution_set_point(solution, x, row_duals) result(code)
    type(cerne_solution), intent(inout) :: solution
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(in), optional :: row_duals(:)
    if (present(row_duals)) then
      code = c_solution_set_point(solution%handle, size(x), x, size(row_duals), row_duals)
    else
      code = c_solution_set_point(solution%handle, size(x), x, 0, [0.0_c_double])
    end if
  end function

  recursive integer function cerne_solution_get_size(solution, rows, columns) result(code)
    type(cerne_solution), intent(in) :: solution
    integer, intent(out), optional :: rows, columns
    integer :: sizes(2)
    sizes = 0
    code = c_solution_get_size(solution%handle, sizes(1), sizes(2))
    if (present(rows)) rows = sizes(1)
    if (present(columns)) columns = sizes(2)
  end function

  ! ---- The kernel ----

  ! A kernel with a copy of the options.
  recursive type(cerne_kernel) function cerne_kernel_new(options) result(kernel)
    type(cerne_options), intent(in), optional :: options
    kernel%handle = c_kernel_new(options_or_null(options))
    if (c_kernel_set_index_base(kernel%handle, 1) /= CERNE_OK) call cerne_kernel_free(kernel)
  end function

  recursive integer function cerne_kernel_analyse_normal(kernel, height, width, layout, rows, columns, &
      values) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    integer, intent(in) :: height, width, layout, rows(:), columns(:)
    real(c_double), intent(in) :: values(:)
    code = matrix_sizes(height, width, layout, size(rows), size(columns), size(values))
    if (code == CERNE_OK) code = c_kernel_analyse_normal(kernel%handle, height, width, layout, &
        size(values), rows, columns, values)
  end function

  ! The matrix is n by n.
  recursive integer function cerne_kernel_analyse_symmetric(kernel, n, layout, rows, columns) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    integer, intent(in) :: n, layout, rows(:), columns(:)
    integer :: entries
    entries = merge(size(columns), size(rows), layout == CERNE_BY_ROW)
    code = matrix_sizes(n, n, layout, size(rows), size(columns), entries)
    if (code == CERNE_OK) code = c_kernel_analyse_symmetric(kernel%handle, n, layout, entries, rows, columns)
  end function

  recursive integer function cerne_kernel_factor_symmetric(kernel, n, layout, rows, columns, values) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    integer, intent(in) :: n, layout, rows(:), columns(:)
    real(c_double), intent(in) :: values(:)
    code = matrix_sizes(n, n, layout, size(rows), size(columns), size(values))
    if (code == CERNE_OK) code = c_kernel_factor_symmetric(kernel%handle, n, layout, size(values), rows, &
        columns, values)
  end function

  recursive integer function cerne_kernel_set_dense_columns(kernel, n, weights, layout, rows, columns, &
      values) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    integer, intent(in) :: n, layout, rows(:), columns(:)
    real(c_double), intent(in) :: weights(:), values(:)
    code = matrix_sizes(n, size(weights), layout, size(rows), size(columns), size(values))
    if (code == CERNE_OK) code = c_kernel_set_dense_columns(kernel%handle, n, size(weights), weights, &
        layout, size(values), rows, columns, values)
  end function

  recursive integer function cerne_kernel_solve_one(kernel, vector) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    real(c_double), intent(inout) :: vector(:)
    code = c_kernel_solve(kernel%handle, size(vector), 1, vector)
  end function

  recursive integer function cerne_kernel_solve_many(kernel, vectors) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    real(c_double), intent(inout) :: vectors(:, :)
    code = c_kernel_solve(kernel%handle, size(vectors, 1), size(vectors, 2), vectors)
  end function

  recursive integer function cerne_kernel_solve_inexact_one(kernel, vector, tolerance) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    real(c_double), intent(inout) :: vector(:)
    real(c_double), intent(in) :: tolerance
    code = c_kernel_solve_inexact(kernel%handle, size(vector), 1, vector, tolerance)
  end function

  recursive integer function cerne_kernel_solve_inexact_many(kernel, vectors, tolerance) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    real(c_double), intent(inout) :: vectors(:, :)
    real(c_double), intent(in) :: tolerance
    code = c_kernel_solve_inexact(kernel%handle, size(vectors, 1), size(vectors, 2), vectors, tolerance)
  end function

  recursive integer function cerne_kernel_solve_sparse_part_one(kernel, vector) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    real(c_double), intent(inout) :: vector(:)
    code = c_kernel_solve_sparse_part(kernel%handle, size(vector), 1, vector)
  end function

  recursive integer function cerne_kernel_solve_sparse_part_many(kernel, vectors) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    real(c_double), intent(inout) :: vectors(:, :)
    code = c_kernel_solve_sparse_part(kernel%handle, size(vectors, 1), size(vectors, 2), vectors)
  end function

  ! ---- The Von Neumann family ----

  ! A hull problem with no columns.
  recursive type(cerne_hull) function cerne_hull_new() result(hull)
    hull%handle = c_hull_new()
    if (c_hull_set_index_base(hull%handle, 1) /= CERNE_OK) call cerne_hull_free(hull)
  end function

  recursive integer function cerne_hull_set_columns(hull, height, width, layout, rows, columns, values) result(code)
    type(cerne_hull), intent(inout) :: hull
    integer, intent(in) :: height, width, layout, rows(:), columns(:)
    real(c_double), intent(in) :: values(:)
    code = matrix_sizes(height, width, layout, size(rows), size(columns), size(values))
    if (code == CERNE_OK) code = c_hull_set_columns(hull%handle, height, width, layout, size(values), &
        rows, columns, values)
  end function

  recursive integer function cerne_improve_iterate(model, options, x, s, z, w, y, improved) result(code)
    type(cerne_model), intent(in) :: model
    type(cerne_options), intent(in), optional :: options
    real(c_double), intent(inout) :: x(:), s(:), z(:), w(:), y(:)
    logical, intent(out) :: improved
    integer :: flag(1)
    flag = 0
    code = same_size('x', size(x), [size(s), size(z), size(w)])
    if (code == CERNE_OK) code = c_improve_iterate(model%handle, options_or_null(options), size(x), x, s, z, w, &
        size(y), y, flag)
    improved = flag(1) /= 0
  end function

  ! ---- The calls that only pass their arguments on ----

!@wrappers
  ! ---- Private helpers ----

  recursive function c_text(text)
    character(*), intent(in) :: text
    character(kind=c_char, len=len_trim(text) + 1) :: c_text
    c_text = trim(text)//c_null_char
  end function

  recursive type(c_ptr) function options_or_null(options)
    type(cerne_options), intent(in), optional :: options
    options_or_null = c_null_ptr
    if (present(options)) options_or_null = options%handle
  end function

  recursive type(c_ptr) function solution_or_null(solution)
    type(cerne_solution), intent(in), optional :: solution
    solution_or_null = c_null_ptr
    if (present(solution)) solution_or_null = solution%handle
  end function

  recursive integer function same_size(name, expected, sizes) result(code)
    character(*), intent(in) :: name
    integer, intent(in) :: expected, sizes(:)
    character(200) :: message
    code = CERNE_OK
    if (all(sizes == expected)) return
    write (message, '(2a, i0, a, *(1x, i0))') name, ' has size ', expected, &
        ', but the arrays that go with it have', sizes
    code = cerne_reject_argument(message)
  end function

  recursive integer function all_or_none(given) result(code)
    logical, intent(in) :: given(:)
    code = CERNE_OK
    if (any(given) .neqv. all(given)) code = cerne_reject_argument('a matrix needs layout, rows, columns and values')
  end function

  recursive integer function matrix_sizes(height, width, layout, rows, columns, entries) result(code)
    integer, intent(in) :: height, width, layout, rows, columns, entries
    integer :: needed(2)
    character(200) :: message
    needed = [merge(height + 1, entries, layout == CERNE_BY_ROW), merge(width + 1, entries, layout == CERNE_BY_COLUMN)]
    code = CERNE_OK
    if (all([rows, columns] == needed)) return
    write (message, '(4(a, i0))') 'rows and columns have sizes ', rows, ' and ', columns, &
        ', but this layout needs ', needed(1), ' and ', needed(2)
    code = cerne_reject_argument(message)
  end function

  recursive function callbacks_at(data) result(found)
    type(c_ptr), intent(in) :: data
    type(callbacks), pointer :: found
    call c_f_pointer(data, found)
  end function

  recursive subroutine relay_log(line, data) bind(c, name='')
    type(c_ptr), value :: line, data
    type(callbacks), pointer :: user
    user => callbacks_at(data)
    call user%log(fortran_text(line))
  end subroutine

  recursive integer(c_int32_t) function relay_progress(progress, data) bind(c, name='')
    type(c_ptr), value :: progress, data
    type(callbacks), pointer :: user
    user => callbacks_at(data)
    relay_progress = merge(1, 0, user%progress(cerne_progress(progress)))
  end function

  recursive integer(c_int32_t) function relay_analyse(n, positive, starts, rows, data) bind(c, name='')
    integer(c_int32_t), value :: n, positive
    integer(c_int32_t), intent(in) :: starts(n + 1), rows(*)
    type(c_ptr), value :: data
    type(callbacks), pointer :: user
    user => callbacks_at(data)
    relay_analyse = user%factorization%analyse(positive, starts + 1, rows(:starts(n + 1)) + 1)
  end function

  recursive integer(c_int32_t) function relay_factor(entries, values, data) bind(c, name='')
    integer(c_int32_t), value :: entries
    real(c_double), intent(in) :: values(entries)
    type(c_ptr), value :: data
    type(callbacks), pointer :: user
    user => callbacks_at(data)
    relay_factor = user%factorization%factor(values)
  end function

  recursive integer(c_int32_t) function relay_solve(n, vector, data) bind(c, name='')
    integer(c_int32_t), value :: n
    real(c_double), intent(inout) :: vector(n)
    type(c_ptr), value :: data
    type(callbacks), pointer :: user
    user => callbacks_at(data)
    relay_solve = user%factorization%solve(vector)
  end function
end module cerne
