package dev.holdfast.internal.catalog;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a class whose public static methods each define a command. The generator gives every view a
 * method with the same name, Javadoc and parameters, but for the {@code Codecs}.
 *
 * <ul>
 *   <li>A boxed result becomes a primitive on the blocking view, unless it is {@code @Nullable}.
 *   <li>A last parameter that is a {@code Collection} gives two methods: one with varargs, and one
 *       with the collection, whose name ends in {@code All}.
 *   <li>A definition that returns a {@link Scanner} is on the blocking view only.
 * </ul>
 */
@Retention(RetentionPolicy.SOURCE)
@Target(ElementType.TYPE)
@interface Catalog {}
