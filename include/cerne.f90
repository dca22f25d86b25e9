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

  integer, parameter, public :: CERNE_VERSION_MAJOR = 1
  integer, parameter, public :: CERNE_VERSION_MINOR = 2
  integer, parameter, public :: CERNE_VERSION_PATCH = 0
  integer, parameter, public :: CERNE_OK = 0
  integer, parameter, public :: CERNE_ERROR_ARGUMENT = 1
  integer, parameter, public :: CERNE_ERROR_OPTION = 2
  integer, parameter, public :: CERNE_ERROR_FILE = 3
  integer, parameter, public :: CERNE_ERROR_FORMAT = 4
  integer, parameter, public :: CERNE_ERROR_NOT_CONVEX = 5
  integer, parameter, public :: CERNE_ERROR_SEQUENCE = 6
  integer, parameter, public :: CERNE_ERROR_RESOURCES = 7
  integer, parameter, public :: CERNE_ERROR_CALLBACK = 8
  integer, parameter, public :: CERNE_ERROR_STOPPED = 9
  integer, parameter, public :: CERNE_ERROR_INTERNAL = 10
  integer, parameter, public :: CERNE_STATUS_UNSOLVED = 0
  integer, parameter, public :: CERNE_STATUS_OPTIMAL = 1
  integer, parameter, public :: CERNE_STATUS_INFEASIBLE = 2
  integer, parameter, public :: CERNE_STATUS_UNBOUNDED = 3
  integer, parameter, public :: CERNE_STATUS_ITERATION_LIMIT = 4
  integer, parameter, public :: CERNE_STATUS_TIME_LIMIT = 5
  integer, parameter, public :: CERNE_STATUS_INTERRUPTED = 6
  integer, parameter, public :: CERNE_STATUS_NUMERICAL_FAILURE = 7
  integer, parameter, public :: CERNE_STATUS_CG_STALLED = 8
  integer, parameter, public :: CERNE_STATUS_IMPRECISE = 9
  integer, parameter, public :: CERNE_STATUS_CUTOFF = 10
  integer, parameter, public :: CERNE_MINIMIZE = 1
  integer, parameter, public :: CERNE_MAXIMIZE = -1
  integer, parameter, public :: CERNE_BY_COLUMN = 1
  integer, parameter, public :: CERNE_BY_ROW = 2
  integer, parameter, public :: CERNE_TRIPLETS = 3
  integer, parameter, public :: CERNE_CONE_SECOND_ORDER = 1
  integer, parameter, public :: CERNE_CONE_ROTATED = 2
  integer, parameter, public :: CERNE_CONE_EXPONENTIAL = 3
  integer, parameter, public :: CERNE_CONE_POWER = 4
  integer, parameter, public :: CERNE_BASIS_BASIC = 0
  integer, parameter, public :: CERNE_BASIS_LOWER = 1
  integer, parameter, public :: CERNE_BASIS_UPPER = 2
  integer, parameter, public :: CERNE_BASIS_ZERO = 3
  integer, parameter, public :: CERNE_LOWER = 1
  integer, parameter, public :: CERNE_UPPER = 2
  integer, parameter, public :: CERNE_CONFLICT_LOWER = 1
  integer, parameter, public :: CERNE_CONFLICT_UPPER = 2
  real(c_double), parameter, public :: CERNE_INFINITY = 1e20_c_double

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
  public :: cerne_model_add_cones, cerne_model_add_column_cones, cerne_model_set_row_quadratic
  public :: cerne_model_get_nonlinear, cerne_version, cerne_last_error
  public :: cerne_reject_argument, cerne_status_name, cerne_log_to_stderr
  public :: cerne_model_new, cerne_model_free, cerne_model_copy
  public :: cerne_model_set_index_base, cerne_model_read, cerne_model_read_with
  public :: cerne_model_write, cerne_model_add_columns, cerne_model_add_rows
  public :: cerne_model_delete_rows, cerne_model_delete_columns, cerne_model_set_coefficient
  public :: cerne_model_set_matrix, cerne_model_set_quadratic, cerne_model_set_network
  public :: cerne_model_set_sense, cerne_model_set_constant, cerne_model_set_costs
  public :: cerne_model_set_integrality, cerne_model_set_column_bounds, cerne_model_set_row_bounds
  public :: cerne_model_set_column_name, cerne_model_set_row_name, cerne_model_set_costs_at
  public :: cerne_model_set_column_bounds_at, cerne_model_set_row_bounds_at, cerne_model_get_size
  public :: cerne_model_get_sense, cerne_model_get_constant, cerne_model_get_costs
  public :: cerne_model_get_column_bounds, cerne_model_get_row_bounds, cerne_model_get_costs_from
  public :: cerne_model_get_column_bounds_from, cerne_model_get_row_bounds_from, cerne_model_get_integrality
  public :: cerne_model_get_coefficient, cerne_model_get_column_length, cerne_model_get_column
  public :: cerne_model_get_row_length, cerne_model_get_row, cerne_model_get_matrix
  public :: cerne_model_get_quadratic, cerne_model_get_column_name, cerne_model_get_row_name
  public :: cerne_model_find_column, cerne_model_find_row, cerne_model_get_warnings
  public :: cerne_options_new, cerne_options_free, cerne_options_set
  public :: cerne_options_set_number, cerne_options_get, cerne_options_read
  public :: cerne_options_write, cerne_options_list, cerne_options_describe
  public :: cerne_solution_new, cerne_solution_free, cerne_solve
  public :: cerne_solve_from, cerne_solution_set_point, cerne_solution_set_basis
  public :: cerne_solution_copy, cerne_solution_read, cerne_solution_write
  public :: cerne_solution_get_status, cerne_solution_get_size, cerne_solution_get_objective
  public :: cerne_solution_get_number, cerne_solution_get_text, cerne_solution_get_x
  public :: cerne_solution_get_row_activities, cerne_solution_get_row_duals, cerne_solution_get_reduced_costs
  public :: cerne_solution_get_dual_ray, cerne_solution_get_primal_ray, cerne_solution_get_column_basis
  public :: cerne_solution_get_row_basis, cerne_solution_read_basis, cerne_solution_write_basis
  public :: cerne_solution_get_cost_ranges, cerne_solution_get_rhs_ranges, cerne_find_conflict
  public :: cerne_model_relax, cerne_tableau_new, cerne_tableau_free
  public :: cerne_tableau_factor, cerne_tableau_get_basic, cerne_tableau_solve
  public :: cerne_tableau_solve_transposed, cerne_tableau_get_row, cerne_options_set_log_callback
  public :: cerne_options_set_progress_callback, cerne_options_set_interrupt_flag, &
      cerne_options_set_factorization
  public :: cerne_progress_get_number, cerne_kernel_new, cerne_kernel_free
  public :: cerne_kernel_set_index_base, cerne_kernel_set_ordering, cerne_kernel_analyse_normal
  public :: cerne_kernel_factor_normal, cerne_kernel_analyse_symmetric, cerne_kernel_factor_symmetric
  public :: cerne_kernel_set_dense_columns, cerne_kernel_solve, cerne_kernel_solve_inexact
  public :: cerne_kernel_solve_sparse_part, cerne_kernel_get_ordering, cerne_kernel_get_number
  public :: cerne_kernel_get_text, cerne_hull_new, cerne_hull_free
  public :: cerne_hull_set_index_base, cerne_hull_set_columns, cerne_hull_set_start
  public :: cerne_hull_solve, cerne_hull_solve_model, cerne_hull_get_status
  public :: cerne_hull_get_number, cerne_hull_get_weights, cerne_hull_get_residuals
  public :: cerne_hull_get_separator, cerne_improve_iterate

  interface
    pure integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
    integer(c_int32_t) function c_model_add_cones(model, cone, alpha, dimension, count, constants, layout, &
        entries, rows, columns, values) bind(c, name='cerne_model_add_cones')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: cone
      real(c_double), value :: alpha
      integer(c_int32_t), value :: dimension
      integer(c_int32_t), value :: count
      real(c_double), intent(in) :: constants(*)
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_add_column_cones(model, cone, alpha, dimension, count, columns) &
        bind(c, name='cerne_model_add_column_cones')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: cone
      real(c_double), value :: alpha
      integer(c_int32_t), value :: dimension
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(in) :: columns(*)
    end function
    integer(c_int32_t) function c_model_set_row_quadratic(model, row, layout, entries, rows, columns, values) &
        bind(c, name='cerne_model_set_row_quadratic')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: row
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_get_nonlinear(model, text) bind(c, name='cerne_model_get_nonlinear')
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(inout) :: text
    end function
    pure type(c_ptr) function c_version() bind(c, name='cerne_version')
      import
    end function
    pure type(c_ptr) function c_last_error() bind(c, name='cerne_last_error')
      import
    end function
    integer(c_int32_t) function c_reject_argument(message) bind(c, name='cerne_reject_argument')
      import
      character(kind=c_char), intent(in) :: message(*)
    end function
    pure type(c_ptr) function c_status_name(status) bind(c, name='cerne_status_name')
      import
      integer(c_int32_t), value :: status
    end function
    integer(c_int32_t) function c_log_to_stderr() bind(c, name='cerne_log_to_stderr')
      import
    end function
    type(c_ptr) function c_model_new() bind(c, name='cerne_model_new')
      import
    end function
    subroutine c_model_free(model) bind(c, name='cerne_model_free')
      import
      type(c_ptr), value :: model
    end subroutine
    integer(c_int32_t) function c_model_copy(target, source) bind(c, name='cerne_model_copy')
      import
      type(c_ptr), value :: target
      type(c_ptr), value :: source
    end function
    integer(c_int32_t) function c_model_set_index_base(model, base) bind(c, name='cerne_model_set_index_base')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: base
    end function
    integer(c_int32_t) function c_model_read(model, path) bind(c, name='cerne_model_read')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_model_read_with(model, path, options) bind(c, name='cerne_model_read_with')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_model_write(model, path) bind(c, name='cerne_model_write')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_model_add_columns(model, count, costs, lower, upper, layout, entries, rows, &
        columns, values) bind(c, name='cerne_model_add_columns')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      real(c_double), intent(in) :: costs(*)
      real(c_double), intent(in) :: lower(*)
      real(c_double), intent(in) :: upper(*)
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_add_rows(model, count, lower, upper, layout, entries, rows, columns, &
        values) bind(c, name='cerne_model_add_rows')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      real(c_double), intent(in) :: lower(*)
      real(c_double), intent(in) :: upper(*)
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_delete_rows(model, count, rows, start) bind(c, &
        name='cerne_model_delete_rows')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(in) :: rows(*)
      type(c_ptr), value :: start
    end function
    integer(c_int32_t) function c_model_delete_columns(model, count, columns, start) bind(c, &
        name='cerne_model_delete_columns')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(in) :: columns(*)
      type(c_ptr), value :: start
    end function
    integer(c_int32_t) function c_model_set_coefficient(model, row, column, value) bind(c, &
        name='cerne_model_set_coefficient')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: row
      integer(c_int32_t), value :: column
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_model_set_matrix(model, layout, entries, rows, columns, values) bind(c, &
        name='cerne_model_set_matrix')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_set_quadratic(model, layout, entries, rows, columns, values) bind(c, &
        name='cerne_model_set_quadratic')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_set_network(model, nodes, supply, arcs, tail, head, lower, upper, &
        costs) bind(c, name='cerne_model_set_network')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: nodes
      real(c_double), intent(in) :: supply(*)
      integer(c_int32_t), value :: arcs
      integer(c_int32_t), intent(in) :: tail(*)
      integer(c_int32_t), intent(in) :: head(*)
      real(c_double), intent(in) :: lower(*)
      real(c_double), intent(in) :: upper(*)
      real(c_double), intent(in) :: costs(*)
    end function
    integer(c_int32_t) function c_model_set_sense(model, sense) bind(c, name='cerne_model_set_sense')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: sense
    end function
    integer(c_int32_t) function c_model_set_constant(model, constant) bind(c, name='cerne_model_set_constant')
      import
      type(c_ptr), value :: model
      real(c_double), value :: constant
    end function
    integer(c_int32_t) function c_model_set_costs(model, first, count, costs) bind(c, &
        name='cerne_model_set_costs')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      real(c_double), intent(in) :: costs(*)
    end function
    integer(c_int32_t) function c_model_set_integrality(model, first, count, integrality) bind(c, &
        name='cerne_model_set_integrality')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(in) :: integrality(*)
    end function
    integer(c_int32_t) function c_model_set_column_bounds(model, first, count, lower, upper) bind(c, &
        name='cerne_model_set_column_bounds')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      real(c_double), intent(in) :: lower(*)
      real(c_double), intent(in) :: upper(*)
    end function
    integer(c_int32_t) function c_model_set_row_bounds(model, first, count, lower, upper) bind(c, &
        name='cerne_model_set_row_bounds')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      real(c_double), intent(in) :: lower(*)
      real(c_double), intent(in) :: upper(*)
    end function
    integer(c_int32_t) function c_model_set_column_name(model, column, name) bind(c, &
        name='cerne_model_set_column_name')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: column
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_model_set_row_name(model, row, name) bind(c, &
        name='cerne_model_set_row_name')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: row
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_model_set_costs_at(model, count, columns, costs) bind(c, &
        name='cerne_model_set_costs_at')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: costs(*)
    end function
    integer(c_int32_t) function c_model_set_column_bounds_at(model, side, count, columns, values) bind(c, &
        name='cerne_model_set_column_bounds_at')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: side
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_set_row_bounds_at(model, side, count, rows, values) bind(c, &
        name='cerne_model_set_row_bounds_at')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: side
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(in) :: rows(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_model_get_size(model, rows, columns, entries, quadratic_entries) bind(c, &
        name='cerne_model_get_size')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), intent(inout) :: rows
      integer(c_int32_t), intent(inout) :: columns
      integer(c_int32_t), intent(inout) :: entries
      integer(c_int32_t), intent(inout) :: quadratic_entries
    end function
    integer(c_int32_t) function c_model_get_sense(model, sense) bind(c, name='cerne_model_get_sense')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), intent(inout) :: sense
    end function
    integer(c_int32_t) function c_model_get_constant(model, constant) bind(c, name='cerne_model_get_constant')
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout) :: constant
    end function
    integer(c_int32_t) function c_model_get_costs(model, count, costs) bind(c, name='cerne_model_get_costs')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: costs(*)
    end function
    integer(c_int32_t) function c_model_get_column_bounds(model, count, lower, upper) bind(c, &
        name='cerne_model_get_column_bounds')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: lower(*)
      real(c_double), intent(inout) :: upper(*)
    end function
    integer(c_int32_t) function c_model_get_row_bounds(model, count, lower, upper) bind(c, &
        name='cerne_model_get_row_bounds')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: lower(*)
      real(c_double), intent(inout) :: upper(*)
    end function
    integer(c_int32_t) function c_model_get_costs_from(model, first, count, costs) bind(c, &
        name='cerne_model_get_costs_from')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: costs(*)
    end function
    integer(c_int32_t) function c_model_get_column_bounds_from(model, first, count, lower, upper) bind(c, &
        name='cerne_model_get_column_bounds_from')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: lower(*)
      real(c_double), intent(inout) :: upper(*)
    end function
    integer(c_int32_t) function c_model_get_row_bounds_from(model, first, count, lower, upper) bind(c, &
        name='cerne_model_get_row_bounds_from')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: lower(*)
      real(c_double), intent(inout) :: upper(*)
    end function
    integer(c_int32_t) function c_model_get_integrality(model, first, count, integrality) bind(c, &
        name='cerne_model_get_integrality')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      integer(c_int32_t), intent(inout) :: integrality(*)
    end function
    integer(c_int32_t) function c_model_get_coefficient(model, row, column, value) bind(c, &
        name='cerne_model_get_coefficient')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: row
      integer(c_int32_t), value :: column
      real(c_double), intent(inout) :: value
    end function
    integer(c_int32_t) function c_model_get_column_length(model, column, length) bind(c, &
        name='cerne_model_get_column_length')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: column
      integer(c_int32_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_model_get_column(model, column, entries, rows, values) bind(c, &
        name='cerne_model_get_column')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: column
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(inout) :: rows(*)
      real(c_double), intent(inout) :: values(*)
    end function
    integer(c_int32_t) function c_model_get_row_length(model, row, length) bind(c, &
        name='cerne_model_get_row_length')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: row
      integer(c_int32_t), intent(inout) :: length
    end function
    integer(c_int32_t) function c_model_get_row(model, row, entries, columns, values) bind(c, &
        name='cerne_model_get_row')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: row
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(inout) :: columns(*)
      real(c_double), intent(inout) :: values(*)
    end function
    integer(c_int32_t) function c_model_get_matrix(model, entries, rows, columns, values) bind(c, &
        name='cerne_model_get_matrix')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(inout) :: rows(*)
      integer(c_int32_t), intent(inout) :: columns(*)
      real(c_double), intent(inout) :: values(*)
    end function
    integer(c_int32_t) function c_model_get_quadratic(model, entries, rows, columns, values) bind(c, &
        name='cerne_model_get_quadratic')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(inout) :: rows(*)
      integer(c_int32_t), intent(inout) :: columns(*)
      real(c_double), intent(inout) :: values(*)
    end function
    integer(c_int32_t) function c_model_get_column_name(model, column, name) bind(c, &
        name='cerne_model_get_column_name')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: column
      type(c_ptr), intent(inout) :: name
    end function
    integer(c_int32_t) function c_model_get_row_name(model, row, name) bind(c, &
        name='cerne_model_get_row_name')
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: row
      type(c_ptr), intent(inout) :: name
    end function
    integer(c_int32_t) function c_model_find_column(model, name, column) bind(c, &
        name='cerne_model_find_column')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), intent(inout) :: column
    end function
    integer(c_int32_t) function c_model_find_row(model, name, row) bind(c, name='cerne_model_find_row')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), intent(inout) :: row
    end function
    integer(c_int32_t) function c_model_get_warnings(model, warnings) bind(c, name='cerne_model_get_warnings')
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(inout) :: warnings
    end function
    type(c_ptr) function c_options_new() bind(c, name='cerne_options_new')
      import
    end function
    subroutine c_options_free(options) bind(c, name='cerne_options_free')
      import
      type(c_ptr), value :: options
    end subroutine
    integer(c_int32_t) function c_options_set(options, name, value) bind(c, name='cerne_options_set')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
    end function
    integer(c_int32_t) function c_options_set_number(options, name, value) bind(c, &
        name='cerne_options_set_number')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_options_get(options, name, value) bind(c, name='cerne_options_get')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(inout) :: value
    end function
    integer(c_int32_t) function c_options_read(options, path, sense, warnings) bind(c, &
        name='cerne_options_read')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t), intent(inout) :: sense
      type(c_ptr), intent(inout) :: warnings
    end function
    integer(c_int32_t) function c_options_write(options, path) bind(c, name='cerne_options_write')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_options_list(names) bind(c, name='cerne_options_list')
      import
      type(c_ptr), intent(inout) :: names
    end function
    integer(c_int32_t) function c_options_describe(name, part, value) bind(c, name='cerne_options_describe')
      import
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: part(*)
      type(c_ptr), intent(inout) :: value
    end function
    type(c_ptr) function c_solution_new() bind(c, name='cerne_solution_new')
      import
    end function
    subroutine c_solution_free(solution) bind(c, name='cerne_solution_free')
      import
      type(c_ptr), value :: solution
    end subroutine
    integer(c_int32_t) function c_solve(model, options, solution) bind(c, name='cerne_solve')
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      type(c_ptr), value :: solution
    end function
    integer(c_int32_t) function c_solve_from(model, options, start, solution) bind(c, name='cerne_solve_from')
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      type(c_ptr), value :: start
      type(c_ptr), value :: solution
    end function
    integer(c_int32_t) function c_solution_set_point(solution, columns, x, rows, row_duals) bind(c, &
        name='cerne_solution_set_point')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: columns
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t), value :: rows
      real(c_double), intent(in) :: row_duals(*)
    end function
    integer(c_int32_t) function c_solution_set_basis(solution, columns, column_basis, rows, row_basis) &
        bind(c, name='cerne_solution_set_basis')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: columns
      integer(c_int32_t), intent(in) :: column_basis(*)
      integer(c_int32_t), value :: rows
      integer(c_int32_t), intent(in) :: row_basis(*)
    end function
    integer(c_int32_t) function c_solution_copy(target, source) bind(c, name='cerne_solution_copy')
      import
      type(c_ptr), value :: target
      type(c_ptr), value :: source
    end function
    integer(c_int32_t) function c_solution_read(solution, path) bind(c, name='cerne_solution_read')
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_solution_write(solution, model, path) bind(c, name='cerne_solution_write')
      import
      type(c_ptr), value :: solution
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_solution_get_status(solution, status) bind(c, &
        name='cerne_solution_get_status')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), intent(inout) :: status
    end function
    integer(c_int32_t) function c_solution_get_size(solution, rows, columns) bind(c, &
        name='cerne_solution_get_size')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), intent(inout) :: rows
      integer(c_int32_t), intent(inout) :: columns
    end function
    integer(c_int32_t) function c_solution_get_objective(solution, objective) bind(c, &
        name='cerne_solution_get_objective')
      import
      type(c_ptr), value :: solution
      real(c_double), intent(inout) :: objective
    end function
    integer(c_int32_t) function c_solution_get_number(solution, name, value) bind(c, &
        name='cerne_solution_get_number')
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function
    integer(c_int32_t) function c_solution_get_text(solution, name, value) bind(c, &
        name='cerne_solution_get_text')
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(inout) :: value
    end function
    integer(c_int32_t) function c_solution_get_x(solution, columns, x) bind(c, name='cerne_solution_get_x')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: columns
      real(c_double), intent(inout) :: x(*)
    end function
    integer(c_int32_t) function c_solution_get_row_activities(solution, rows, activities) bind(c, &
        name='cerne_solution_get_row_activities')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: rows
      real(c_double), intent(inout) :: activities(*)
    end function
    integer(c_int32_t) function c_solution_get_row_duals(solution, rows, y) bind(c, &
        name='cerne_solution_get_row_duals')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: rows
      real(c_double), intent(inout) :: y(*)
    end function
    integer(c_int32_t) function c_solution_get_reduced_costs(solution, columns, z) bind(c, &
        name='cerne_solution_get_reduced_costs')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: columns
      real(c_double), intent(inout) :: z(*)
    end function
    integer(c_int32_t) function c_solution_get_dual_ray(solution, rows, ray) bind(c, &
        name='cerne_solution_get_dual_ray')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: rows
      real(c_double), intent(inout) :: ray(*)
    end function
    integer(c_int32_t) function c_solution_get_primal_ray(solution, columns, ray) bind(c, &
        name='cerne_solution_get_primal_ray')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: columns
      real(c_double), intent(inout) :: ray(*)
    end function
    integer(c_int32_t) function c_solution_get_column_basis(solution, columns, basis) bind(c, &
        name='cerne_solution_get_column_basis')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: columns
      integer(c_int32_t), intent(inout) :: basis(*)
    end function
    integer(c_int32_t) function c_solution_get_row_basis(solution, rows, basis) bind(c, &
        name='cerne_solution_get_row_basis')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: rows
      integer(c_int32_t), intent(inout) :: basis(*)
    end function
    integer(c_int32_t) function c_solution_read_basis(solution, model, path) bind(c, &
        name='cerne_solution_read_basis')
      import
      type(c_ptr), value :: solution
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_solution_write_basis(solution, model, path) bind(c, &
        name='cerne_solution_write_basis')
      import
      type(c_ptr), value :: solution
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function c_solution_get_cost_ranges(solution, columns, least, most) bind(c, &
        name='cerne_solution_get_cost_ranges')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: columns
      real(c_double), intent(inout) :: least(*)
      real(c_double), intent(inout) :: most(*)
    end function
    integer(c_int32_t) function c_solution_get_rhs_ranges(solution, rows, least, most) bind(c, &
        name='cerne_solution_get_rhs_ranges')
      import
      type(c_ptr), value :: solution
      integer(c_int32_t), value :: rows
      real(c_double), intent(inout) :: least(*)
      real(c_double), intent(inout) :: most(*)
    end function
    integer(c_int32_t) function c_find_conflict(model, options, status, rows, row_bounds, columns, &
        column_bounds) bind(c, name='cerne_find_conflict')
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      integer(c_int32_t), intent(inout) :: status
      integer(c_int32_t), value :: rows
      integer(c_int32_t), intent(inout) :: row_bounds(*)
      integer(c_int32_t), value :: columns
      integer(c_int32_t), intent(inout) :: column_bounds(*)
    end function
    integer(c_int32_t) function c_model_relax(model, options, status, total, rows, row_weights, columns, &
        lower_weights, upper_weights) bind(c, name='cerne_model_relax')
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      integer(c_int32_t), intent(inout) :: status
      real(c_double), intent(inout) :: total
      integer(c_int32_t), value :: rows
      real(c_double), intent(in) :: row_weights(*)
      integer(c_int32_t), value :: columns
      real(c_double), intent(in) :: lower_weights(*)
      real(c_double), intent(in) :: upper_weights(*)
    end function
    type(c_ptr) function c_tableau_new() bind(c, name='cerne_tableau_new')
      import
    end function
    subroutine c_tableau_free(tableau) bind(c, name='cerne_tableau_free')
      import
      type(c_ptr), value :: tableau
    end subroutine
    integer(c_int32_t) function c_tableau_factor(tableau, model, solution) bind(c, &
        name='cerne_tableau_factor')
      import
      type(c_ptr), value :: tableau
      type(c_ptr), value :: model
      type(c_ptr), value :: solution
    end function
    integer(c_int32_t) function c_tableau_get_basic(tableau, rows, basic) bind(c, &
        name='cerne_tableau_get_basic')
      import
      type(c_ptr), value :: tableau
      integer(c_int32_t), value :: rows
      integer(c_int32_t), intent(inout) :: basic(*)
    end function
    integer(c_int32_t) function c_tableau_solve(tableau, rows, b, x) bind(c, name='cerne_tableau_solve')
      import
      type(c_ptr), value :: tableau
      integer(c_int32_t), value :: rows
      real(c_double), intent(in) :: b(*)
      real(c_double), intent(inout) :: x(*)
    end function
    integer(c_int32_t) function c_tableau_solve_transposed(tableau, rows, c, y) bind(c, &
        name='cerne_tableau_solve_transposed')
      import
      type(c_ptr), value :: tableau
      integer(c_int32_t), value :: rows
      real(c_double), intent(in) :: c(*)
      real(c_double), intent(inout) :: y(*)
    end function
    integer(c_int32_t) function c_tableau_get_row(tableau, place, columns, alpha, rows, beta) bind(c, &
        name='cerne_tableau_get_row')
      import
      type(c_ptr), value :: tableau
      integer(c_int32_t), value :: place
      integer(c_int32_t), value :: columns
      real(c_double), intent(inout) :: alpha(*)
      integer(c_int32_t), value :: rows
      real(c_double), intent(inout) :: beta(*)
    end function
    integer(c_int32_t) function c_options_set_log_callback(options, callback, data) bind(c, &
        name='cerne_options_set_log_callback')
      import
      type(c_ptr), value :: options
      type(c_funptr), value :: callback
      type(c_ptr), value :: data
    end function
    integer(c_int32_t) function c_options_set_progress_callback(options, callback, data) bind(c, &
        name='cerne_options_set_progress_callback')
      import
      type(c_ptr), value :: options
      type(c_funptr), value :: callback
      type(c_ptr), value :: data
    end function
    integer(c_int32_t) function c_options_set_interrupt_flag(options, flag) bind(c, &
        name='cerne_options_set_interrupt_flag')
      import
      type(c_ptr), value :: options
      type(c_ptr), value :: flag
    end function
    integer(c_int32_t) function c_options_set_factorization(options, analyse, factor, solve, data) bind(c, &
        name='cerne_options_set_factorization')
      import
      type(c_ptr), value :: options
      type(c_funptr), value :: analyse
      type(c_funptr), value :: factor
      type(c_funptr), value :: solve
      type(c_ptr), value :: data
    end function
    integer(c_int32_t) function c_progress_get_number(progress, name, value) bind(c, &
        name='cerne_progress_get_number')
      import
      type(c_ptr), value :: progress
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function
    type(c_ptr) function c_kernel_new(options) bind(c, name='cerne_kernel_new')
      import
      type(c_ptr), value :: options
    end function
    subroutine c_kernel_free(kernel) bind(c, name='cerne_kernel_free')
      import
      type(c_ptr), value :: kernel
    end subroutine
    integer(c_int32_t) function c_kernel_set_index_base(kernel, base) bind(c, &
        name='cerne_kernel_set_index_base')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: base
    end function
    integer(c_int32_t) function c_kernel_set_ordering(kernel, size, order) bind(c, &
        name='cerne_kernel_set_ordering')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), intent(in) :: order(*)
    end function
    integer(c_int32_t) function c_kernel_analyse_normal(kernel, height, width, layout, entries, rows, &
        columns, values) bind(c, name='cerne_kernel_analyse_normal')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: height
      integer(c_int32_t), value :: width
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_kernel_factor_normal(kernel, width, weights) bind(c, &
        name='cerne_kernel_factor_normal')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: width
      real(c_double), intent(in) :: weights(*)
    end function
    integer(c_int32_t) function c_kernel_analyse_symmetric(kernel, size, layout, entries, rows, columns) &
        bind(c, name='cerne_kernel_analyse_symmetric')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
    end function
    integer(c_int32_t) function c_kernel_factor_symmetric(kernel, size, layout, entries, rows, columns, &
        values) bind(c, name='cerne_kernel_factor_symmetric')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_kernel_set_dense_columns(kernel, size, width, weights, layout, entries, &
        rows, columns, values) bind(c, name='cerne_kernel_set_dense_columns')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: width
      real(c_double), intent(in) :: weights(*)
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_kernel_solve(kernel, size, count, vectors) bind(c, &
        name='cerne_kernel_solve')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: vectors(*)
    end function
    integer(c_int32_t) function c_kernel_solve_inexact(kernel, size, count, vectors, tolerance) bind(c, &
        name='cerne_kernel_solve_inexact')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: vectors(*)
      real(c_double), value :: tolerance
    end function
    integer(c_int32_t) function c_kernel_solve_sparse_part(kernel, size, count, vectors) bind(c, &
        name='cerne_kernel_solve_sparse_part')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: vectors(*)
    end function
    integer(c_int32_t) function c_kernel_get_ordering(kernel, size, order) bind(c, &
        name='cerne_kernel_get_ordering')
      import
      type(c_ptr), value :: kernel
      integer(c_int32_t), value :: size
      integer(c_int32_t), intent(inout) :: order(*)
    end function
    integer(c_int32_t) function c_kernel_get_number(kernel, name, value) bind(c, &
        name='cerne_kernel_get_number')
      import
      type(c_ptr), value :: kernel
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function
    integer(c_int32_t) function c_kernel_get_text(kernel, name, value) bind(c, name='cerne_kernel_get_text')
      import
      type(c_ptr), value :: kernel
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(inout) :: value
    end function
    type(c_ptr) function c_hull_new() bind(c, name='cerne_hull_new')
      import
    end function
    subroutine c_hull_free(hull) bind(c, name='cerne_hull_free')
      import
      type(c_ptr), value :: hull
    end subroutine
    integer(c_int32_t) function c_hull_set_index_base(hull, base) bind(c, name='cerne_hull_set_index_base')
      import
      type(c_ptr), value :: hull
      integer(c_int32_t), value :: base
    end function
    integer(c_int32_t) function c_hull_set_columns(hull, height, width, layout, entries, rows, columns, &
        values) bind(c, name='cerne_hull_set_columns')
      import
      type(c_ptr), value :: hull
      integer(c_int32_t), value :: height
      integer(c_int32_t), value :: width
      integer(c_int32_t), value :: layout
      integer(c_int32_t), value :: entries
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
    end function
    integer(c_int32_t) function c_hull_set_start(hull, width, weights) bind(c, name='cerne_hull_set_start')
      import
      type(c_ptr), value :: hull
      integer(c_int32_t), value :: width
      real(c_double), intent(in) :: weights(*)
    end function
    integer(c_int32_t) function c_hull_solve(hull, options) bind(c, name='cerne_hull_solve')
      import
      type(c_ptr), value :: hull
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_hull_solve_model(hull, model, options) bind(c, &
        name='cerne_hull_solve_model')
      import
      type(c_ptr), value :: hull
      type(c_ptr), value :: model
      type(c_ptr), value :: options
    end function
    integer(c_int32_t) function c_hull_get_status(hull, status) bind(c, name='cerne_hull_get_status')
      import
      type(c_ptr), value :: hull
      integer(c_int32_t), intent(inout) :: status
    end function
    integer(c_int32_t) function c_hull_get_number(hull, name, value) bind(c, name='cerne_hull_get_number')
      import
      type(c_ptr), value :: hull
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function
    integer(c_int32_t) function c_hull_get_weights(hull, width, weights) bind(c, &
        name='cerne_hull_get_weights')
      import
      type(c_ptr), value :: hull
      integer(c_int32_t), value :: width
      real(c_double), intent(inout) :: weights(*)
    end function
    integer(c_int32_t) function c_hull_get_residuals(hull, count, residuals) bind(c, &
        name='cerne_hull_get_residuals')
      import
      type(c_ptr), value :: hull
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: residuals(*)
    end function
    integer(c_int32_t) function c_hull_get_separator(hull, height, separator) bind(c, &
        name='cerne_hull_get_separator')
      import
      type(c_ptr), value :: hull
      integer(c_int32_t), value :: height
      real(c_double), intent(inout) :: separator(*)
    end function
    integer(c_int32_t) function c_improve_iterate(model, options, columns, x, s, z, w, rows, y, improved) &
        bind(c, name='cerne_improve_iterate')
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: options
      integer(c_int32_t), value :: columns
      real(c_double), intent(inout) :: x(*)
      real(c_double), intent(inout) :: s(*)
      real(c_double), intent(inout) :: z(*)
      real(c_double), intent(inout) :: w(*)
      integer(c_int32_t), value :: rows
      real(c_double), intent(inout) :: y(*)
      integer(c_int32_t), intent(inout) :: improved(*)
    end function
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

  recursive integer function cerne_model_add_column_cones(model, cone, alpha, dimension, columns) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: cone
    real(c_double), intent(in) :: alpha
    integer, intent(in) :: dimension
    integer, intent(in) :: columns(:)
    code = c_model_add_column_cones(model%handle, cone, alpha, dimension, size(columns), columns)
  end function

  recursive integer function cerne_model_get_nonlinear(model, text) result(code)
    type(cerne_model), intent(in) :: model
    character(:), allocatable, intent(out) :: text
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_model_get_nonlinear(model%handle, lent)
    text = fortran_text(lent)
  end function

  recursive integer function cerne_reject_argument(message) result(code)
    character(*), intent(in) :: message
    code = c_reject_argument(c_text(message))
  end function

  recursive integer function cerne_log_to_stderr() result(code)
    code = c_log_to_stderr()
  end function

  recursive subroutine cerne_model_free(model)
    type(cerne_model), intent(inout) :: model
    call c_model_free(model%handle)
    model%handle = c_null_ptr
  end subroutine

  recursive integer function cerne_model_copy(target, source) result(code)
    type(cerne_model), intent(inout) :: target
    type(cerne_model), intent(in) :: source
    code = c_model_copy(target%handle, source%handle)
  end function

  recursive integer function cerne_model_set_index_base(model, base) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: base
    code = c_model_set_index_base(model%handle, base)
  end function

  recursive integer function cerne_model_read(model, path) result(code)
    type(cerne_model), intent(inout) :: model
    character(*), intent(in) :: path
    code = c_model_read(model%handle, c_text(path))
  end function

  recursive integer function cerne_model_read_with(model, path, options) result(code)
    type(cerne_model), intent(inout) :: model
    character(*), intent(in) :: path
    type(cerne_options), intent(in), optional :: options
    code = c_model_read_with(model%handle, c_text(path), options_or_null(options))
  end function

  recursive integer function cerne_model_write(model, path) result(code)
    type(cerne_model), intent(in) :: model
    character(*), intent(in) :: path
    code = c_model_write(model%handle, c_text(path))
  end function

  recursive integer function cerne_model_delete_rows(model, rows, start) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: rows(:)
    type(cerne_solution), intent(inout), optional :: start
    code = c_model_delete_rows(model%handle, size(rows), rows, solution_or_null(start))
  end function

  recursive integer function cerne_model_delete_columns(model, columns, start) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: columns(:)
    type(cerne_solution), intent(inout), optional :: start
    code = c_model_delete_columns(model%handle, size(columns), columns, solution_or_null(start))
  end function

  recursive integer function cerne_model_set_coefficient(model, row, column, value) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: row
    integer, intent(in) :: column
    real(c_double), intent(in) :: value
    code = c_model_set_coefficient(model%handle, row, column, value)
  end function

  recursive integer function cerne_model_set_network(model, supply, tail, head, lower, upper, costs) &
      result(code)
    type(cerne_model), intent(inout) :: model
    real(c_double), intent(in) :: supply(:)
    integer, intent(in) :: tail(:)
    integer, intent(in) :: head(:)
    real(c_double), intent(in) :: lower(:)
    real(c_double), intent(in) :: upper(:)
    real(c_double), intent(in) :: costs(:)
    code = same_size('tail', size(tail), [size(head), size(lower), size(upper), size(costs)])
    if (code == CERNE_OK) code = c_model_set_network(model%handle, size(supply), supply, size(tail), tail, &
        head, lower, upper, costs)
  end function

  recursive integer function cerne_model_set_sense(model, sense) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: sense
    code = c_model_set_sense(model%handle, sense)
  end function

  recursive integer function cerne_model_set_constant(model, constant) result(code)
    type(cerne_model), intent(inout) :: model
    real(c_double), intent(in) :: constant
    code = c_model_set_constant(model%handle, constant)
  end function

  recursive integer function cerne_model_set_costs(model, first, costs) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: first
    real(c_double), intent(in) :: costs(:)
    code = c_model_set_costs(model%handle, first, size(costs), costs)
  end function

  recursive integer function cerne_model_set_integrality(model, first, integrality) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: first
    integer, intent(in) :: integrality(:)
    code = c_model_set_integrality(model%handle, first, size(integrality), integrality)
  end function

  recursive integer function cerne_model_set_column_bounds(model, first, lower, upper) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: first
    real(c_double), intent(in) :: lower(:)
    real(c_double), intent(in) :: upper(:)
    code = same_size('lower', size(lower), [size(upper)])
    if (code == CERNE_OK) code = c_model_set_column_bounds(model%handle, first, size(lower), lower, upper)
  end function

  recursive integer function cerne_model_set_row_bounds(model, first, lower, upper) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: first
    real(c_double), intent(in) :: lower(:)
    real(c_double), intent(in) :: upper(:)
    code = same_size('lower', size(lower), [size(upper)])
    if (code == CERNE_OK) code = c_model_set_row_bounds(model%handle, first, size(lower), lower, upper)
  end function

  recursive integer function cerne_model_set_column_name(model, column, name) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: column
    character(*), intent(in) :: name
    code = c_model_set_column_name(model%handle, column, c_text(name))
  end function

  recursive integer function cerne_model_set_row_name(model, row, name) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: row
    character(*), intent(in) :: name
    code = c_model_set_row_name(model%handle, row, c_text(name))
  end function

  recursive integer function cerne_model_set_costs_at(model, columns, costs) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: columns(:)
    real(c_double), intent(in) :: costs(:)
    code = same_size('columns', size(columns), [size(costs)])
    if (code == CERNE_OK) code = c_model_set_costs_at(model%handle, size(columns), columns, costs)
  end function

  recursive integer function cerne_model_set_column_bounds_at(model, side, columns, values) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: side
    integer, intent(in) :: columns(:)
    real(c_double), intent(in) :: values(:)
    code = same_size('columns', size(columns), [size(values)])
    if (code == CERNE_OK) code = c_model_set_column_bounds_at(model%handle, side, size(columns), columns, &
        values)
  end function

  recursive integer function cerne_model_set_row_bounds_at(model, side, rows, values) result(code)
    type(cerne_model), intent(inout) :: model
    integer, intent(in) :: side
    integer, intent(in) :: rows(:)
    real(c_double), intent(in) :: values(:)
    code = same_size('rows', size(rows), [size(values)])
    if (code == CERNE_OK) code = c_model_set_row_bounds_at(model%handle, side, size(rows), rows, values)
  end function

  recursive integer function cerne_model_get_sense(model, sense) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(out) :: sense
    code = c_model_get_sense(model%handle, sense)
  end function

  recursive integer function cerne_model_get_constant(model, constant) result(code)
    type(cerne_model), intent(in) :: model
    real(c_double), intent(out) :: constant
    code = c_model_get_constant(model%handle, constant)
  end function

  recursive integer function cerne_model_get_costs(model, costs) result(code)
    type(cerne_model), intent(in) :: model
    real(c_double), intent(out) :: costs(:)
    code = c_model_get_costs(model%handle, size(costs), costs)
  end function

  recursive integer function cerne_model_get_column_bounds(model, lower, upper) result(code)
    type(cerne_model), intent(in) :: model
    real(c_double), intent(out) :: lower(:)
    real(c_double), intent(out) :: upper(:)
    code = same_size('lower', size(lower), [size(upper)])
    if (code == CERNE_OK) code = c_model_get_column_bounds(model%handle, size(lower), lower, upper)
  end function

  recursive integer function cerne_model_get_row_bounds(model, lower, upper) result(code)
    type(cerne_model), intent(in) :: model
    real(c_double), intent(out) :: lower(:)
    real(c_double), intent(out) :: upper(:)
    code = same_size('lower', size(lower), [size(upper)])
    if (code == CERNE_OK) code = c_model_get_row_bounds(model%handle, size(lower), lower, upper)
  end function

  recursive integer function cerne_model_get_costs_from(model, first, costs) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: first
    real(c_double), intent(out) :: costs(:)
    code = c_model_get_costs_from(model%handle, first, size(costs), costs)
  end function

  recursive integer function cerne_model_get_column_bounds_from(model, first, lower, upper) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: first
    real(c_double), intent(out) :: lower(:)
    real(c_double), intent(out) :: upper(:)
    code = same_size('lower', size(lower), [size(upper)])
    if (code == CERNE_OK) code = c_model_get_column_bounds_from(model%handle, first, size(lower), lower, &
        upper)
  end function

  recursive integer function cerne_model_get_row_bounds_from(model, first, lower, upper) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: first
    real(c_double), intent(out) :: lower(:)
    real(c_double), intent(out) :: upper(:)
    code = same_size('lower', size(lower), [size(upper)])
    if (code == CERNE_OK) code = c_model_get_row_bounds_from(model%handle, first, size(lower), lower, upper)
  end function

  recursive integer function cerne_model_get_integrality(model, first, integrality) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: first
    integer, intent(out) :: integrality(:)
    code = c_model_get_integrality(model%handle, first, size(integrality), integrality)
  end function

  recursive integer function cerne_model_get_coefficient(model, row, column, value) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: row
    integer, intent(in) :: column
    real(c_double), intent(out) :: value
    code = c_model_get_coefficient(model%handle, row, column, value)
  end function

  recursive integer function cerne_model_get_column_length(model, column, length) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: column
    integer, intent(out) :: length
    code = c_model_get_column_length(model%handle, column, length)
  end function

  recursive integer function cerne_model_get_column(model, column, rows, values) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: column
    integer, intent(out) :: rows(:)
    real(c_double), intent(out) :: values(:)
    code = same_size('rows', size(rows), [size(values)])
    if (code == CERNE_OK) code = c_model_get_column(model%handle, column, size(rows), rows, values)
  end function

  recursive integer function cerne_model_get_row_length(model, row, length) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: row
    integer, intent(out) :: length
    code = c_model_get_row_length(model%handle, row, length)
  end function

  recursive integer function cerne_model_get_row(model, row, columns, values) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: row
    integer, intent(out) :: columns(:)
    real(c_double), intent(out) :: values(:)
    code = same_size('columns', size(columns), [size(values)])
    if (code == CERNE_OK) code = c_model_get_row(model%handle, row, size(columns), columns, values)
  end function

  recursive integer function cerne_model_get_matrix(model, rows, columns, values) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(out) :: rows(:)
    integer, intent(out) :: columns(:)
    real(c_double), intent(out) :: values(:)
    code = same_size('rows', size(rows), [size(columns), size(values)])
    if (code == CERNE_OK) code = c_model_get_matrix(model%handle, size(rows), rows, columns, values)
  end function

  recursive integer function cerne_model_get_quadratic(model, rows, columns, values) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(out) :: rows(:)
    integer, intent(out) :: columns(:)
    real(c_double), intent(out) :: values(:)
    code = same_size('rows', size(rows), [size(columns), size(values)])
    if (code == CERNE_OK) code = c_model_get_quadratic(model%handle, size(rows), rows, columns, values)
  end function

  recursive integer function cerne_model_get_column_name(model, column, name) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: column
    character(:), allocatable, intent(out) :: name
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_model_get_column_name(model%handle, column, lent)
    name = fortran_text(lent)
  end function

  recursive integer function cerne_model_get_row_name(model, row, name) result(code)
    type(cerne_model), intent(in) :: model
    integer, intent(in) :: row
    character(:), allocatable, intent(out) :: name
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_model_get_row_name(model%handle, row, lent)
    name = fortran_text(lent)
  end function

  recursive integer function cerne_model_find_column(model, name, column) result(code)
    type(cerne_model), intent(in) :: model
    character(*), intent(in) :: name
    integer, intent(out) :: column
    code = c_model_find_column(model%handle, c_text(name), column)
  end function

  recursive integer function cerne_model_find_row(model, name, row) result(code)
    type(cerne_model), intent(in) :: model
    character(*), intent(in) :: name
    integer, intent(out) :: row
    code = c_model_find_row(model%handle, c_text(name), row)
  end function

  recursive integer function cerne_model_get_warnings(model, warnings) result(code)
    type(cerne_model), intent(in) :: model
    character(:), allocatable, intent(out) :: warnings
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_model_get_warnings(model%handle, lent)
    warnings = fortran_text(lent)
  end function

  recursive integer function cerne_options_set(options, name, value) result(code)
    type(cerne_options), intent(inout) :: options
    character(*), intent(in) :: name
    character(*), intent(in) :: value
    code = c_options_set(options%handle, c_text(name), c_text(value))
  end function

  recursive integer function cerne_options_get(options, name, value) result(code)
    type(cerne_options), intent(in) :: options
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_options_get(options%handle, c_text(name), lent)
    value = fortran_text(lent)
  end function

  recursive integer function cerne_options_write(options, path) result(code)
    type(cerne_options), intent(in) :: options
    character(*), intent(in) :: path
    code = c_options_write(options%handle, c_text(path))
  end function

  recursive integer function cerne_options_list(names) result(code)
    character(:), allocatable, intent(out) :: names
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_options_list(lent)
    names = fortran_text(lent)
  end function

  recursive integer function cerne_options_describe(name, part, value) result(code)
    character(*), intent(in) :: name
    character(*), intent(in) :: part
    character(:), allocatable, intent(out) :: value
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_options_describe(c_text(name), c_text(part), lent)
    value = fortran_text(lent)
  end function

  recursive subroutine cerne_solution_free(solution)
    type(cerne_solution), intent(inout) :: solution
    call c_solution_free(solution%handle)
    solution%handle = c_null_ptr
  end subroutine

  recursive integer function cerne_solve(model, options, solution) result(code)
    type(cerne_model), intent(in) :: model
    type(cerne_options), intent(in), optional :: options
    type(cerne_solution), intent(inout) :: solution
    code = c_solve(model%handle, options_or_null(options), solution%handle)
  end function

  recursive integer function cerne_solution_set_basis(solution, column_basis, row_basis) result(code)
    type(cerne_solution), intent(inout) :: solution
    integer, intent(in) :: column_basis(:)
    integer, intent(in) :: row_basis(:)
    code = c_solution_set_basis(solution%handle, size(column_basis), column_basis, size(row_basis), row_basis)
  end function

  recursive integer function cerne_solution_copy(target, source) result(code)
    type(cerne_solution), intent(inout) :: target
    type(cerne_solution), intent(in) :: source
    code = c_solution_copy(target%handle, source%handle)
  end function

  recursive integer function cerne_solution_read(solution, path) result(code)
    type(cerne_solution), intent(inout) :: solution
    character(*), intent(in) :: path
    code = c_solution_read(solution%handle, c_text(path))
  end function

  recursive integer function cerne_solution_write(solution, model, path) result(code)
    type(cerne_solution), intent(in) :: solution
    type(cerne_model), intent(in) :: model
    character(*), intent(in) :: path
    code = c_solution_write(solution%handle, model%handle, c_text(path))
  end function

  recursive integer function cerne_solution_get_status(solution, status) result(code)
    type(cerne_solution), intent(in) :: solution
    integer, intent(out) :: status
    code = c_solution_get_status(solution%handle, status)
  end function

  recursive integer function cerne_solution_get_objective(solution, objective) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: objective
    code = c_solution_get_objective(solution%handle, objective)
  end function

  recursive integer function cerne_solution_get_number(solution, name, value) result(code)
    type(cerne_solution), intent(in) :: solution
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    code = c_solution_get_number(solution%handle, c_text(name), value)
  end function

  recursive integer function cerne_solution_get_text(solution, name, value) result(code)
    type(cerne_solution), intent(in) :: solution
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_solution_get_text(solution%handle, c_text(name), lent)
    value = fortran_text(lent)
  end function

  recursive integer function cerne_solution_get_x(solution, x) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: x(:)
    code = c_solution_get_x(solution%handle, size(x), x)
  end function

  recursive integer function cerne_solution_get_row_activities(solution, activities) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: activities(:)
    code = c_solution_get_row_activities(solution%handle, size(activities), activities)
  end function

  recursive integer function cerne_solution_get_row_duals(solution, y) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: y(:)
    code = c_solution_get_row_duals(solution%handle, size(y), y)
  end function

  recursive integer function cerne_solution_get_reduced_costs(solution, z) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: z(:)
    code = c_solution_get_reduced_costs(solution%handle, size(z), z)
  end function

  recursive integer function cerne_solution_get_dual_ray(solution, ray) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: ray(:)
    code = c_solution_get_dual_ray(solution%handle, size(ray), ray)
  end function

  recursive integer function cerne_solution_get_primal_ray(solution, ray) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: ray(:)
    code = c_solution_get_primal_ray(solution%handle, size(ray), ray)
  end function

  recursive integer function cerne_solution_get_column_basis(solution, basis) result(code)
    type(cerne_solution), intent(in) :: solution
    integer, intent(out) :: basis(:)
    code = c_solution_get_column_basis(solution%handle, size(basis), basis)
  end function

  recursive integer function cerne_solution_get_row_basis(solution, basis) result(code)
    type(cerne_solution), intent(in) :: solution
    integer, intent(out) :: basis(:)
    code = c_solution_get_row_basis(solution%handle, size(basis), basis)
  end function

  recursive integer function cerne_solution_read_basis(solution, model, path) result(code)
    type(cerne_solution), intent(inout) :: solution
    type(cerne_model), intent(in) :: model
    character(*), intent(in) :: path
    code = c_solution_read_basis(solution%handle, model%handle, c_text(path))
  end function

  recursive integer function cerne_solution_write_basis(solution, model, path) result(code)
    type(cerne_solution), intent(in) :: solution
    type(cerne_model), intent(in) :: model
    character(*), intent(in) :: path
    code = c_solution_write_basis(solution%handle, model%handle, c_text(path))
  end function

  recursive integer function cerne_solution_get_cost_ranges(solution, least, most) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: least(:)
    real(c_double), intent(out) :: most(:)
    code = same_size('least', size(least), [size(most)])
    if (code == CERNE_OK) code = c_solution_get_cost_ranges(solution%handle, size(least), least, most)
  end function

  recursive integer function cerne_solution_get_rhs_ranges(solution, least, most) result(code)
    type(cerne_solution), intent(in) :: solution
    real(c_double), intent(out) :: least(:)
    real(c_double), intent(out) :: most(:)
    code = same_size('least', size(least), [size(most)])
    if (code == CERNE_OK) code = c_solution_get_rhs_ranges(solution%handle, size(least), least, most)
  end function

  recursive integer function cerne_find_conflict(model, options, status, row_bounds, column_bounds) &
      result(code)
    type(cerne_model), intent(in) :: model
    type(cerne_options), intent(in), optional :: options
    integer, intent(out) :: status
    integer, intent(out) :: row_bounds(:)
    integer, intent(out) :: column_bounds(:)
    code = c_find_conflict(model%handle, options_or_null(options), status, size(row_bounds), row_bounds, &
        size(column_bounds), column_bounds)
  end function

  recursive integer function cerne_model_relax(model, options, status, total, row_weights, lower_weights, &
      upper_weights) result(code)
    type(cerne_model), intent(inout) :: model
    type(cerne_options), intent(in), optional :: options
    integer, intent(out) :: status
    real(c_double), intent(out) :: total
    real(c_double), intent(in) :: row_weights(:)
    real(c_double), intent(in) :: lower_weights(:)
    real(c_double), intent(in) :: upper_weights(:)
    code = same_size('lower_weights', size(lower_weights), [size(upper_weights)])
    if (code == CERNE_OK) code = c_model_relax(model%handle, options_or_null(options), status, total, &
        size(row_weights), row_weights, size(lower_weights), lower_weights, upper_weights)
  end function

  recursive subroutine cerne_tableau_free(tableau)
    type(cerne_tableau), intent(inout) :: tableau
    call c_tableau_free(tableau%handle)
    tableau%handle = c_null_ptr
  end subroutine

  recursive integer function cerne_tableau_factor(tableau, model, solution) result(code)
    type(cerne_tableau), intent(inout) :: tableau
    type(cerne_model), intent(in) :: model
    type(cerne_solution), intent(in) :: solution
    code = c_tableau_factor(tableau%handle, model%handle, solution%handle)
  end function

  recursive integer function cerne_tableau_get_basic(tableau, basic) result(code)
    type(cerne_tableau), intent(inout) :: tableau
    integer, intent(out) :: basic(:)
    code = c_tableau_get_basic(tableau%handle, size(basic), basic)
  end function

  recursive integer function cerne_tableau_solve(tableau, b, x) result(code)
    type(cerne_tableau), intent(inout) :: tableau
    real(c_double), intent(in) :: b(:)
    real(c_double), intent(out) :: x(:)
    code = same_size('b', size(b), [size(x)])
    if (code == CERNE_OK) code = c_tableau_solve(tableau%handle, size(b), b, x)
  end function

  recursive integer function cerne_tableau_solve_transposed(tableau, c, y) result(code)
    type(cerne_tableau), intent(inout) :: tableau
    real(c_double), intent(in) :: c(:)
    real(c_double), intent(out) :: y(:)
    code = same_size('c', size(c), [size(y)])
    if (code == CERNE_OK) code = c_tableau_solve_transposed(tableau%handle, size(c), c, y)
  end function

  recursive integer function cerne_tableau_get_row(tableau, place, alpha, beta) result(code)
    type(cerne_tableau), intent(inout) :: tableau
    integer, intent(in) :: place
    real(c_double), intent(out) :: alpha(:)
    real(c_double), intent(out) :: beta(:)
    code = c_tableau_get_row(tableau%handle, place, size(alpha), alpha, size(beta), beta)
  end function

  recursive integer function cerne_progress_get_number(progress, name, value) result(code)
    type(cerne_progress), intent(in) :: progress
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    code = c_progress_get_number(progress%handle, c_text(name), value)
  end function

  recursive subroutine cerne_kernel_free(kernel)
    type(cerne_kernel), intent(inout) :: kernel
    call c_kernel_free(kernel%handle)
    kernel%handle = c_null_ptr
  end subroutine

  recursive integer function cerne_kernel_set_index_base(kernel, base) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    integer, intent(in) :: base
    code = c_kernel_set_index_base(kernel%handle, base)
  end function

  recursive integer function cerne_kernel_set_ordering(kernel, order) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    integer, intent(in) :: order(:)
    code = c_kernel_set_ordering(kernel%handle, size(order), order)
  end function

  recursive integer function cerne_kernel_factor_normal(kernel, weights) result(code)
    type(cerne_kernel), intent(inout) :: kernel
    real(c_double), intent(in) :: weights(:)
    code = c_kernel_factor_normal(kernel%handle, size(weights), weights)
  end function

  recursive integer function cerne_kernel_get_ordering(kernel, order) result(code)
    type(cerne_kernel), intent(in) :: kernel
    integer, intent(out) :: order(:)
    code = c_kernel_get_ordering(kernel%handle, size(order), order)
  end function

  recursive integer function cerne_kernel_get_number(kernel, name, value) result(code)
    type(cerne_kernel), intent(in) :: kernel
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    code = c_kernel_get_number(kernel%handle, c_text(name), value)
  end function

  recursive integer function cerne_kernel_get_text(kernel, name, value) result(code)
    type(cerne_kernel), intent(in) :: kernel
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    type(c_ptr) :: lent
    lent = c_null_ptr
    code = c_kernel_get_text(kernel%handle, c_text(name), lent)
    value = fortran_text(lent)
  end function

  recursive subroutine cerne_hull_free(hull)
    type(cerne_hull), intent(inout) :: hull
    call c_hull_free(hull%handle)
    hull%handle = c_null_ptr
  end subroutine

  recursive integer function cerne_hull_set_index_base(hull, base) result(code)
    type(cerne_hull), intent(inout) :: hull
    integer, intent(in) :: base
    code = c_hull_set_index_base(hull%handle, base)
  end function

  recursive integer function cerne_hull_set_start(hull, weights) result(code)
    type(cerne_hull), intent(inout) :: hull
    real(c_double), intent(in) :: weights(:)
    code = c_hull_set_start(hull%handle, size(weights), weights)
  end function

  recursive integer function cerne_hull_solve(hull, options) result(code)
    type(cerne_hull), intent(inout) :: hull
    type(cerne_options), intent(in), optional :: options
    code = c_hull_solve(hull%handle, options_or_null(options))
  end function

  recursive integer function cerne_hull_solve_model(hull, model, options) result(code)
    type(cerne_hull), intent(inout) :: hull
    type(cerne_model), intent(in) :: model
    type(cerne_options), intent(in), optional :: options
    code = c_hull_solve_model(hull%handle, model%handle, options_or_null(options))
  end function

  recursive integer function cerne_hull_get_status(hull, status) result(code)
    type(cerne_hull), intent(in) :: hull
    integer, intent(out) :: status
    code = c_hull_get_status(hull%handle, status)
  end function

  recursive integer function cerne_hull_get_number(hull, name, value) result(code)
    type(cerne_hull), intent(in) :: hull
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    code = c_hull_get_number(hull%handle, c_text(name), value)
  end function

  recursive integer function cerne_hull_get_weights(hull, weights) result(code)
    type(cerne_hull), intent(in) :: hull
    real(c_double), intent(out) :: weights(:)
    code = c_hull_get_weights(hull%handle, size(weights), weights)
  end function

  recursive integer function cerne_hull_get_residuals(hull, residuals) result(code)
    type(cerne_hull), intent(in) :: hull
    real(c_double), intent(out) :: residuals(:)
    code = c_hull_get_residuals(hull%handle, size(residuals), residuals)
  end function

  recursive integer function cerne_hull_get_separator(hull, separator) result(code)
    type(cerne_hull), intent(in) :: hull
    real(c_double), intent(out) :: separator(:)
    code = c_hull_get_separator(hull%handle, size(separator), separator)
  end function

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
