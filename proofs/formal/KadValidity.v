(** Theorem 3.6, by the number of mixed states that are rejected. *)

From Gaffke Require Export LevelSets Validity.

Lemma Kad_size_point a d alpha : 0 <= a <= 1 -> elementary d -> 0 <= alpha -> size [(a, a); d] Kad_rule alpha <= alpha.
Proof.
  intros Ha Hd Halpha. eapply Rle_trans; [|apply (K_size [d] alpha); auto]. unfold size. rewrite Ex_point.
  apply Ex_le; [auto|]. intros x Hx. apply state_input in Hx as [Hn Hx]; [|auto].
  destruct x as [|y [|]]; try easy. inversion_clear Hx. apply indicator_le, Rle_trans.
  rewrite <- K_neutral, <- Kad_unmixed by lra. apply Kad_antitone; simpl; lra.
Qed.

(** If (b, c) is rejected, the law on a and b gives its low atom at least this much. *)
Lemma low_atom_bound a b c s : 0 <= a < 1 -> 1 < b -> 0 <= c < 1 -> 0 < s < 1 -> Kad c b <= 1 - s ^ 2 ->
  s * (1 - c * (1 - s)) <= (1 - chance a b) * (1 - a * (1 - s) * (1 + c * s)).
Proof.
  intros Ha Hb Hc Hs H. apply Kad_rejects_mixed in H; [|easy..].
  pose proof (chance_range a b). pose proof (chance_mean a b ltac:(lra)) as Hmean.
  apply (Rmult_le_compat_l (chance a b)) in H; [|lra].
  apply (f_equal (Rmult ((1 - s) * (1 + c * s)))) in Hmean. lra.
Qed.

Lemma both_sides_rejected a1 b1 a2 b2 s : 0 <= a1 < 1 -> 1 < b1 -> 0 <= a2 < 1 -> 1 < b2 -> 0 < s < 1 ->
  Kad a2 b1 <= 1 - s ^ 2 -> Kad a1 b2 <= 1 - s ^ 2 -> s ^ 2 <= (1 - chance a1 b1) * (1 - chance a2 b2).
Proof.
  intros Ha1 Hb1 Ha2 Hb2 Hs H1 H2.
  apply (low_atom_bound a1) in H1; [|easy..]. apply (low_atom_bound a2) in H2; [|easy..].
  assert (Hn : forall a, 0 <= a < 1 -> 0 < 1 - a * (1 - s)) by (clear - Hs; intros; nra).
  pose proof (Hn a1 Ha1) as Hn1. pose proof (Hn a2 Ha2) as Hn2.
  assert (Hr : 0 <= (1 - chance a1 b1) * (1 - chance a2 b2))
    by (pose proof (chance_range a1 b1); pose proof (chance_range a2 b2); apply Rmult_le_pos; lra).
  assert (Hslack : 0 <= a1 * a2 * (s * (1 - s)) * (2 - (1 - s) * (a1 + a2 + a1 * a2 * s))).
  { clear - Ha1 Ha2 Hs. assert (0 <= a1 * a2 <= 1) by nra. assert (a1 + a2 + a1 * a2 * s <= 2 + s) by nra.
    apply Rmult_le_pos; [apply Rmult_le_pos|]; nra. }
  apply Rmult_le_reg_r with ((1 - a1 * (1 - s)) * (1 - a2 * (1 - s))); [now apply Rmult_lt_0_compat|].
  pose proof (Rmult_le_pos _ _ Hr Hslack).
  assert (P1 : 0 <= s * (1 - a2 * (1 - s))) by (apply Rmult_le_pos; lra).
  assert (P2 : 0 <= s * (1 - a1 * (1 - s))) by (apply Rmult_le_pos; lra).
  pose proof (Rmult_le_compat _ _ _ _ P1 P2 H1 H2). lra.
Qed.

Lemma Kad_size_proper a1 b1 a2 b2 alpha : 0 <= a1 < 1 -> 1 < b1 -> 0 <= a2 < 1 -> 1 < b2 -> 0 <= alpha <= 1 ->
  size [(a1, b1); (a2, b2)] Kad_rule alpha <= alpha.
Proof.
  intros Ha1 Hb1 Ha2 Hb2 Halpha. unfold size. rewrite !Ex_cons, !Ex_nil. unfold Kad_rule. cbn [nth].
  assert (Hp1 : 0 < chance a1 b1 < 1) by (apply chance_range; lra).
  assert (Hp2 : 0 < chance a2 b2 < 1) by (apply chance_range; lra).
  assert (Hside : forall a b c, 0 <= a < 1 -> 1 < b -> 0 <= c < 1 -> chance a b <= Kad c b).
  { intros a b c Ha Hb Hc. apply Rle_trans with (Kad 1 b); [|apply Kad_antitone; lra].
    rewrite Kad_high by lra. pose proof (chance_markov a b Ha Hb). apply le_div; lra. }
  pose proof (Hside a1 b1 a2 Ha1 Hb1 Ha2). pose proof (Hside a2 b2 a1 Ha2 Hb2 Ha1). clear Hside.
  assert (chance a1 b1 * chance a2 b2 <= Kad b1 b2).
  { rewrite Kad_high by lra. pose proof (chance_markov a1 b1 Ha1 Hb1). pose proof (chance_markov a2 b2 Ha2 Hb2).
    assert (0 <= chance a1 b1 * b1) by nra. apply le_div; nra. }
  assert (Kad b1 b2 <= Kad a1 b2) by (apply Kad_antitone; lra).
  assert (Kad b1 b2 <= Kad b1 a2) by (apply Kad_antitone; lra).
  assert (Kad a1 b2 <= 1) by (apply Kad_range; lra). assert (Kad a2 b1 <= 1) by (apply Kad_range; lra).
  rewrite (Kad_low a1 a2), (Kad_symmetric b1 a2) in * by lra. unfold indicator. cases; try lra.
  destruct (level_root alpha) as [Hs Hlevel]; [lra|].
  pose proof (both_sides_rejected a1 b1 a2 b2 _ Ha1 Hb1 Ha2 Hb2 Hs). lra.
Qed.

Lemma Kad_size d e alpha : elementary d -> elementary e -> 0 <= alpha <= 1 -> size [d; e] Kad_rule alpha <= alpha.
Proof.
  destruct d as [a1 b1], e as [a2 b2]. intros Hd He Halpha.
  destruct (Hd) as [[? E]|[]]; [simpl in E; subst b1; now apply Kad_size_point|].
  destruct He as [[? E]|[]]; [simpl in E; subst b2 | now apply Kad_size_proper].
  eapply Rle_trans; [|now apply (Kad_size_point a2 (a1, b1))].
  unfold size. rewrite !Ex_cons, !Ex_nil. unfold Kad_rule. cbn [nth]. rewrite !(Kad_symmetric a2). lra.
Qed.

Theorem Kad_is_valid_proved : Kad_is_valid.
Proof.
  apply merger_by_reduction.
  - intros z (x & y & -> & Hx & Hy)%input_two. pose proof (Kad_range x y Hx Hy). unfold Kad_rule. simpl. lra.
  - intros [|d [|e [|]]] alpha Hn Hds; try easy. rewrite !Forall_cons_iff in Hds. now apply Kad_size.
Qed.
