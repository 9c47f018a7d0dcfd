(** Theorem 2.2. The slack C(n, k) - K e_k is a positive combination of the slacks of two shorter lists. *)

From Gaffke Require Export Statements PValue.

Notation e := elementary_symmetric.

Lemma e_zero x : e 0 x = 1.
Proof. now destruct x. Qed.

Lemma e_step k v x : e (S k) (v :: x) = e (S k) x + v * e k x.
Proof. reflexivity. Qed.

Lemma e_perm x y : Permutation x y -> forall k, e k x = e k y.
Proof.
  induction 1 as [|v x y _ IH|v w x|]; intros [|k]; rewrite ?e_zero; try congruence.
  - now rewrite !e_step, !IH.
  - destruct k; rewrite !e_step, ?e_zero; ring.
Qed.

Lemma e_nonneg x : Forall (fun v => 0 <= v) x -> forall k, 0 <= e k x.
Proof. induction 1 as [|v x Hv _ IH]; intros [|k]; simpl; try lra. pose proof (IH k). pose proof (IH (S k)). nra. Qed.

Lemma e_past_length x : forall k, (length x < k)%nat -> e k x = 0.
Proof. induction x as [|v x IH]; intros [|k] H; simpl in *; try lia; [easy|]. rewrite !IH by lia. ring. Qed.

Lemma e_length x : e (length x) x = product x.
Proof. induction x as [|v x IH]; [easy|]. simpl. rewrite IH, e_past_length by lia. ring. Qed.

Lemma binomial_ends n : C n 0 = 1 /\ C n n = 1.
Proof. unfold C. rewrite Nat.sub_0_r, Nat.sub_diag. simpl. split; field; apply INR_fact_neq_0. Qed.

Lemma binomial_positive n k : 0 < C n k.
Proof. apply Rdiv_lt_0_compat; [|apply Rmult_lt_0_compat]; apply INR_fact_lt_0. Qed.

Lemma e_ones n : forall k, (k <= n)%nat -> e k (ones n) = C n k.
Proof.
  induction n as [|n IH]; intros [|k] H; try lia; try (rewrite e_zero; symmetry; apply binomial_ends).
  change (ones (S n)) with (1 :: ones n). rewrite e_step, (IH k) by lia. destruct (Nat.eq_dec k n) as [->|].
  - rewrite e_past_length by (unfold ones; rewrite repeat_length; lia). rewrite !(proj2 (binomial_ends _)). ring.
  - rewrite IH, <- pascal by lia. ring.
Qed.

Lemma e_all_low x : Forall (fun v => v <= 1) x -> Forall (fun v => 0 <= v) x ->
  forall k, e k x <= e k (ones (length x)).
Proof.
  induction 1 as [|v x Hv _ IH]; intros Hx [|k]; simpl; try lra. inversion_clear Hx as [|? ? H0 Hx'].
  pose proof (IH Hx' k). pose proof (IH Hx' (S k)). pose proof (e_nonneg x Hx' k). unfold ones in *. nra.
Qed.

Lemma e_all_high x : upper_orthant x -> forall k, e k x <= e k (ones (length x)) * product x.
Proof.
  induction 1 as [|v x Hv Hx IH]; intros [|k]; simpl; try lra; apply product_upper in Hx; [nra|].
  pose proof (IH k). pose proof (IH (S k)). pose proof (e_nonneg _ (proj2 (input_ones (length x))) (S k)).
  unfold ones in *. assert (0 <= e (S k) (repeat 1 (length x)) * product x) by nra. nra.
Qed.

Lemma K_e_bound x : Forall (fun v => 0 <= v) x -> forall k, K x * e k x <= e k (ones (length x)).
Proof.
  induction x as [x y Hxy IH|x Hlow|x Hhigh|a b x Hab IHa IHb] using knots_ind; intros Hx k.
  - rewrite (K_perm _ _ Hxy), (e_perm _ _ Hxy), (Permutation_length Hxy). apply IH. now rewrite <- Hxy.
  - rewrite K_all_low, Rmult_1_l by easy. now apply e_all_low.
  - pose proof (e_all_high x Hhigh k). pose proof (K_range x).
    replace (e k (ones (length x))) with (K x * product x * e k (ones (length x)))
      by (rewrite K_upper_product by easy; ring). nra.
  - destruct k as [|k]; [rewrite !e_zero; pose proof (K_range (a :: b :: x)); lra|].
    rewrite !Forall_cons_iff in *. destruct Hx as (Ha & Hb & Hx).
    specialize (IHa (conj Ha Hx)). specialize (IHb (conj Hb Hx)).
    change (ones (length (a :: b :: x))) with (1 :: ones (S (length x))). cbn [length] in IHa, IHb.
    set (unit := ones (S (length x))) in *.
    assert (Hlow : K (a :: x) * e (S k) (a :: b :: x) <= e (S k) unit + b * e k unit).
    { rewrite (e_perm _ _ (perm_swap b a x)), e_step. pose proof (IHa k). pose proof (IHa (S k)). nra. }
    assert (Hhigh : K (b :: x) * e (S k) (a :: b :: x) <= e (S k) unit + a * e k unit).
    { rewrite e_step. pose proof (IHb k). pose proof (IHb (S k)). nra. }
    rewrite K_average, (e_step k 1) by lra.
    replace (1 * e k unit) with (((1 - chance a b) * a + chance a b * b) * e k unit) by (rewrite chance_mean; lra).
    pose proof (chance_range a b Hab). nra.
Qed.

Lemma K_product_bound x : Forall (fun v => 0 <= v) x -> K x * product x <= 1.
Proof.
  intros H. rewrite <- e_length, <- (proj2 (binomial_ends (length x))), <- e_ones by lia. now apply K_e_bound.
Qed.

Theorem elementary_symmetric_bounds_proved : elementary_symmetric_bounds.
Proof.
  intros n x k [<- Hx] Hk. pose proof (K_e_bound x Hx k) as H. rewrite e_ones in H by easy. split; [easy|].
  unfold mean_product, Rdiv. rewrite <- Rmult_assoc. apply div_le; [apply binomial_positive | lra].
Qed.
