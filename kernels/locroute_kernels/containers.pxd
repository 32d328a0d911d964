# Operations on containers that raise MemoryError when memory runs out.
#
# Cython does not expect a C++ exception from `a = b`, `vector.assign(count, value)` or
# `priority_queue.push`, so std::bad_alloc there aborts the interpreter. Use these in their place.
# It also copies a vector in `for item in pointer.vector`, and when it converts a Python list.

cdef extern from * nogil:
    """
    #ifndef LOCROUTE_CONTAINERS
    #define LOCROUTE_CONTAINERS
    template <class C, class S> void locroute_copy(C* target, S* source) { *target = *source; }
    template <class C, class T> void locroute_refill(C* target, size_t count, T value) {
        target->assign(count, typename C::value_type(value));
    }
    template <class C, class T> void locroute_push(C* queue, T value) { queue->push(value); }
    #endif
    """
    # target[0] = source[0], for a vector or for a struct that holds vectors.
    void copy_into "locroute_copy"[C, S](C* target, S* source) except +

    # Make the vector hold `count` times the value.
    void refill "locroute_refill"[C, T](C* target, size_t count, T value) except +

    void push_onto "locroute_push"[C, T](C* queue, T value) except +
